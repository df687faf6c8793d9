// Which nodes of a graph reach the largest strong component of some of its parts.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::sampling {

// It keeps its memory from one graph to the next.
class Giants {
 public:
  // Node v lies in part_of[types[v]], below `parts`, or in none if that is -1. No cycle may leave a
  // part. Of components that tie, the one with the lowest node is taken.
  void find(Job& job, Csr graph, bool directed, const std::int64_t* types,
            const std::int32_t* part_of, std::int32_t parts);

  // Makes reaches() speak of the giants of the parts that are `chosen`.
  void choose(Job& job, const bool* chosen);

  bool reaches(std::int32_t node) const { return reaches_[component_[node]]; }

 private:
  void find_connected(Job& job);
  void find_strong(Job& job);

  struct Visit {
    std::int32_t node, low;
    std::int64_t next;
  };

  Csr graph_{};
  bool directed_ = false;
  std::vector<std::int32_t> component_, sizes_, giant_of_part_;
  std::vector<std::int32_t> order_;  // Component by component; none has an edge to a later one.
  std::vector<std::int32_t> open_, depth_;
  std::vector<Visit> path_;
  std::vector<std::uint8_t> reaches_;
};

}  // namespace hopdist::sampling
