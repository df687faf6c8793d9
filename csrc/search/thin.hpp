// Components whose pairs are cheaper to work out than to search for.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "search/forest.hpp"
#include "search/skeleton.hpp"

namespace hopdist::search {

class ThinParts {
 public:
  // Unless `counting`, components are only judged.
  void clear(bool counting);

  // Takes on all pairs of an undirected component, if that costs less than `budget` nanoseconds.
  bool take(Pacer& pacer, Csr graph, const std::int32_t* nodes, std::int32_t count, double budget);
  double last_time = 0;  // What the chains of the last one that it took will cost.

  std::vector<std::int64_t> tree_pairs;  // The unordered pairs within trees, at each length.

  // The other pairs are counted chain by chain.
  std::int64_t chain_count() const { return static_cast<std::int64_t>(chains_.size()); }
  void count_chain(Pacer& pacer, std::int64_t i, Ledger& ledger) const {
    skeletons_[chains_[i].first].count(pacer, chains_[i].second, ledger);
  }

 private:
  bool span(Pacer& pacer, Csr graph, const std::int32_t* nodes, std::int32_t count,
            std::int32_t root);
  Skeleton trace_chains(std::vector<std::int32_t>& roots);

  // A breadth-first tree of the component, by positions in `order_`, and the edges that it lacks.
  std::vector<std::int32_t> position_, order_, parent_;
  std::vector<std::pair<std::int32_t, std::int32_t>> closing_;

  bool counting_ = true;
  Forest forest_;
  std::vector<Skeleton> skeletons_;
  std::vector<std::pair<std::int32_t, std::int32_t>> chains_;  // A skeleton, and a chain of it.
};

}  // namespace hopdist::search
