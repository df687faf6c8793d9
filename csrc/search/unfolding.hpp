// From the total lengths of a folded graph's nodes back to those of all nodes.
#pragma once

#include <cstdint>
#include <vector>

#include "search/search.hpp"

namespace hopdist::search {

// A record of the reductions. Each node has a weight: the number of nodes that it stands for.
class Unfolding {
 public:
  // Starts on a graph of n nodes, whose components are the runs of `nodes` between two `starts`.
  void start(std::int32_t n, const std::vector<std::int32_t>& nodes,
             const std::vector<std::int32_t>& starts);

  void note_leaf(std::int32_t leaf, std::int32_t parent, std::int64_t weight);
  void note_twin(std::int32_t node, std::int32_t into, int length, std::int64_t weight,
                 std::int64_t into_weight);
  // The node is cut off from so much weight, which is then at length 2.
  void note_cuts(std::int32_t node, std::int64_t weight) {
    notes_.push_back({node, node, -weight});
  }

  // Marks as a source each node that stands for one.
  void pass_on(std::vector<std::uint8_t>& is_source) const;

  // Completes the sums of the query's sources, and clears the others. Of shares that add up to the
  // whole, one is the `first`.
  void apply(const Query& query, bool first) const;

 private:
  // Before a step, the total of `node` was that of `from` after it, plus `extra`.
  struct Note {
    std::int32_t node, from;
    std::int64_t extra;
  };
  struct Component {
    std::int64_t size, depths;  // The depths are those of all its folded trees' nodes.
  };

  std::vector<Note> notes_;
  std::vector<Component> components_;
  std::vector<std::int32_t> component_of_;  // Or -1, for a node that is not laid out.
};

}  // namespace hopdist::search
