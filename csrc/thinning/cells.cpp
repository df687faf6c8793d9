// With the nodes in the order of their cells, a pair of cells is a rectangle of trials. One more
// rectangle, over all the nodes, serves the pairs that are not listed. The exponential wait for the
// next candidate runs on from one rectangle to the next, since most have none.
#include "thinning/cells.hpp"

#include <algorithm>

#include "sampling/block_trials.hpp"
#include "sampling/grouping.hpp"

namespace hopdist::thinning {

Candidates draw_candidates(Job& job, const CellBounds& bounds, const std::int32_t* cells,
                           std::int32_t n, std::uint64_t seed) {
  using sampling::Range;
  using std::int32_t;
  using std::int64_t;
  const Csr listed = bounds.listed;
  std::vector<int32_t> nodes(n);
  const std::vector<int32_t> firsts = sampling::group_nodes(
      job, n, listed.n, [&](int32_t node) { return cells[node]; },
      [&](int32_t node, int32_t place) { nodes[place] = node; });

  Candidates found;
  Random random(seed, 0);
  double wait = sampling::exponential(random);
  const auto draw = [&](Range tails, Range heads, int64_t entry, auto wanted) {
    const double hazard = bounds.hazards[entry];
    const int64_t area = tails.size() * heads.size();
    int64_t trial = 0;
    for (; wait < (area - trial) * hazard; ++trial, wait = sampling::exponential(random)) {
      trial = std::min(trial + static_cast<int64_t>(wait / hazard), area - 1);
      const auto i = static_cast<int32_t>(tails.begin + trial / heads.size());
      const auto j = static_cast<int32_t>(heads.begin + trial % heads.size());
      if (!sampling::is_pair(i, j, bounds.directed) || !wanted(nodes[i], nodes[j])) continue;
      found.tails.push_back(nodes[i]);
      found.heads.push_back(nodes[j]);
      found.entries.push_back(static_cast<int32_t>(entry));
    }
    wait -= (area - trial) * hazard;
  };
  for (int32_t a = 0; a < listed.n; ++a) {
    if (firsts[a] == firsts[a + 1]) continue;
    job.check();
    for (int64_t entry = listed.indptr[a]; entry < listed.indptr[a + 1]; ++entry) {
      const int32_t b = listed.indices[entry];
      draw({firsts[a], firsts[a + 1]}, {firsts[b], firsts[b + 1]}, entry,
           [](int32_t, int32_t) { return true; });
    }
  }
  draw({0, n}, {0, n}, listed.indptr[listed.n], [&](int32_t tail, int32_t head) {
    const int64_t* row = listed.indptr + cells[tail];
    return !std::binary_search(listed.indices + row[0], listed.indices + row[1], cells[head]);
  });
  return found;
}

}  // namespace hopdist::thinning
