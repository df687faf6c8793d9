// Settling eccentricities, or the diameter, by bounds from a few searches.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::nodes {

enum class Goal { eccentricities, diameter };

struct Bounds {
  // No more than each node's eccentricity. Unless the node is open, it is that eccentricity; or, if
  // the goal is the diameter, that is the largest of these and of the open nodes' eccentricities.
  std::vector<std::int32_t> lower;
  std::vector<std::int32_t> open;  // The nodes that are cheaper to search from in passes.
  std::int64_t searches = 0;
};

// `reverse` is the graph with its arcs turned round. A source of a pass is taken to cost `price`
// times what it usually does on one thread: at 0 few searches are made, and at infinity all.
// `passes` allows some passes here too, on the job's threads, which take 140 bytes a node.
Bounds bound_eccentricities(Job& job, Csr graph, Csr reverse, bool directed, Goal goal,
                            double price, bool passes);

}  // namespace hopdist::nodes
