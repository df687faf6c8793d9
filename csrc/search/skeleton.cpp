// Counting along chains of nodes of degree two, by arithmetic.
//
// A path leaves its source's chain by one end or the other, so the lengths from those two to all
// junctions serve the whole chain. Another chain is entered from both ends, up to where the two
// ways meet: its nodes lie at two runs of lengths, which are noted by their ends alone. A hanging
// tree multiplies what its root sees by the polynomial of its own depths.
#include "search/skeleton.hpp"

#include <queue>

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;

// Dijkstra's method.
std::vector<int64_t> lengths_from(Pacer& pacer, const Skeleton& skeleton, int32_t junction) {
  std::vector<int64_t> lengths(skeleton.chains.size(), skeleton.span + 1);
  std::priority_queue<int64_t, std::vector<int64_t>, std::greater<>> queue;
  lengths[junction] = 0;
  for (queue.push(junction); !queue.empty();) {
    const int64_t length = queue.top() >> 31, from = queue.top() & 0x7fffffff;
    queue.pop();
    if (length > lengths[from]) continue;
    for (const auto [to, step] : skeleton.links[from]) {
      if (length + step < lengths[to]) queue.push((lengths[to] = length + step) << 31 | to);
    }
    pacer.spend(16);
  }
  return lengths;
}

// The lengths from one place on a chain.
class Outlook {
 public:
  Outlook(Pacer& pacer, const Skeleton& skeleton, int32_t chain)
      : chains_(skeleton.chains),
        own_(chain),
        from_start_(lengths_from(pacer, skeleton, chain)),
        from_end_(lengths_from(pacer, skeleton, chains_[chain].end)),
        lengths_(chains_.size()) {}

  void move_to(int64_t place) {
    place_ = place;
    const int64_t rest = chains_[own_].size - place;
    for (std::size_t k = 0; k < lengths_.size(); ++k) {
      lengths_[k] = std::min(place + from_start_[k], rest + from_end_[k]);
    }
  }

  int64_t length_to(int32_t chain, int64_t place) const {
    const auto& [size, end, first, last] = chains_[chain];
    const int64_t around = std::min(lengths_[chain] + place, lengths_[end] + size - place);
    return chain == own_ ? std::min(around, std::abs(place - place_)) : around;
  }

  // Notes all the other nodes on chains, as differences from one length to the next.
  void add_chains(int64_t* rises) const {
    // `size` nodes in a row, if the first is `near` and the one after the last is `far`.
    const auto add_row = [rises](int64_t near, int64_t far, int64_t size) {
      const int64_t nearer = std::min((far + size - near) / 2 + 1, size);
      ++rises[near];
      --rises[near + nearer];
      ++rises[far + 1];
      --rises[far + 1 + size - nearer];
    };
    for (int32_t k = 0; k < static_cast<int32_t>(chains_.size()); ++k) {
      if (k != own_) add_row(lengths_[k], lengths_[chains_[k].end], chains_[k].size);
    }
    add_row(lengths_[own_], 0, place_);
    add_row(0, lengths_[chains_[own_].end], chains_[own_].size - place_);
    --rises[0];
    ++rises[1];
  }

 private:
  const std::vector<Skeleton::Chain>& chains_;
  const int32_t own_;
  int64_t place_ = 0;
  const std::vector<int64_t> from_start_, from_end_;
  std::vector<int64_t> lengths_;
};

}  // namespace

void Skeleton::count(Pacer& pacer, int32_t chain, Ledger& ledger) const {
  const Chain own = chains[chain];
  const bool bare = own.first_tree == own.last_tree;
  const int64_t lengths = span + 3 + (bare ? 0 : 2 * tallest);
  Outlook outlook(pacer, *this, chain);
  std::vector<int64_t> rises(lengths), from_trees(lengths);

  // A tree is paired with the nodes on chains, and with the trees before it.
  std::vector<int32_t> seen(bare ? 0 : span + 3 + tallest);
  for (int32_t at = own.first_tree; at < own.last_tree; ++at) {
    outlook.move_to(trees[at].place);
    outlook.add_chains(rises.data());
    int64_t level = 0, size = span + 1;
    for (int64_t i = 0; i < span + 3; ++i) {
      seen[i] = static_cast<int32_t>(level += std::exchange(rises[i], 0));
    }
    for (int32_t other = 0; other < at; ++other) {
      const Tree tree = trees[other];
      const int64_t first = outlook.length_to(tree.chain, tree.place) + 1;
      for (int32_t i = 0; i < tree.height; ++i) seen[first + i] += depths[tree.first + i];
      size = std::max(size, first + tree.height);
      pacer.spend(tree.height);
    }
    add_product(pacer, {&depths[trees[at].first], trees[at].height}, {seen.data(), size},
                &from_trees[1]);
    std::fill_n(seen.begin(), size, 0);
    pacer.spend(size + static_cast<int64_t>(chains.size()));
  }

  for (int32_t place = 0; place < own.size; ++place) {
    outlook.move_to(place);
    outlook.add_chains(rises.data());
    pacer.spend(static_cast<int64_t>(chains.size()));
  }
  for (int64_t length = 0, level = 0; length < lengths; ++length) {
    ledger.add(length, 0, (level += rises[length]) + 2 * from_trees[length]);
  }
}

}  // namespace hopdist::search
