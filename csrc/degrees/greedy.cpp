// Each node in turn, from the largest degree down, joins the nodes that have the most ends left.
//
// With one block that is the rule of Havel and Hakimi, or for arcs that of Kleitman and Wang, who
// break ties by the arcs left to send. With several, a block is passed over once its count is used
// up. If `weighted`, a node's ends count only by the share of its block's that must come this way.
#include "degrees/greedy.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>
#include <queue>
#include <set>
#include <utility>

namespace hopdist::degrees {

using std::int32_t, std::int64_t;

std::vector<int32_t> join_greedily(const int32_t* degrees, const int32_t* blocks, int32_t nodes,
                                   int32_t twins, Csr links, const int64_t* counts, bool weighted,
                                   Job& job) {
  using Key = std::array<int32_t, 3>;
  using Waiting = std::set<Key, std::greater<>>;
  std::vector<int32_t> left(degrees, degrees + nodes), order(twins ? twins : nodes), ends, chosen;
  std::vector<int64_t> quota(counts, counts + links.indptr[links.n]), block_left(links.n);
  std::vector<Waiting> waiting(links.n);
  const auto key = [&](int32_t v) { return Key{left[v], twins ? left[v - twins] : 0, v}; };
  const auto withdraw = [&](int32_t v) { waiting[blocks[v]].erase(key(v)); };
  const auto offer = [&](int32_t v) {
    if (left[v] > 0) waiting[blocks[v]].insert(key(v));
  };
  for (int32_t v = twins; v < nodes; ++v) {
    if (v % 1024 == 0) job.check();
    offer(v), block_left[blocks[v]] += left[v];
  }
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto u, auto v) { return left[u] > left[v]; });

  for (const int32_t u : order) {
    job.check();
    const int32_t a = blocks[u];
    withdraw(u + twins);
    std::priority_queue<std::pair<double, int64_t>> best;  // The first node of each linked block.
    const auto consider = [&](int64_t link) {
      const int32_t b = links.indices[link];
      if (quota[link] <= 0 || waiting[b].empty()) return;
      const auto all = static_cast<double>(std::max(block_left[b], quota[link]));
      const double share = static_cast<double>(quota[link]) / all;
      best.emplace((*waiting[b].begin())[0] * (weighted ? share : 1.0), link);
    };
    for (auto link = links.indptr[a]; left[u] > 0 && link < links.indptr[a + 1]; ++link) {
      consider(link);
    }
    for (chosen.clear(); left[u] > 0 && !best.empty();) {
      const int64_t link = best.top().second;
      const int32_t b = links.indices[link], v = (*waiting[b].begin())[2];
      const int32_t* last = links.indices + links.indptr[b + 1];
      const int32_t* mirror = std::lower_bound(links.indices + links.indptr[b], last, a);
      best.pop(), withdraw(v), chosen.push_back(v);
      --left[u], --left[v], --block_left[a], --block_left[b], --quota[link];
      if (mirror != last) --quota[mirror - links.indices];
      ends.push_back(u), ends.push_back(v);
      consider(link);
    }
    for (const int32_t v : chosen) offer(v);
    if (twins) offer(u + twins);
  }
  return ends;
}

}  // namespace hopdist::degrees
