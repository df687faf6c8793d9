// Random simple graphs with given degrees and given edge counts between blocks.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "graph/builder.hpp"
#include "runtime/job.hpp"
#include "runtime/random.hpp"

namespace hopdist::degrees {

// `ends` lists the nodes of a multigraph's edges, two by two, and `blocks` numbers each node's
// block below `nodes`. The result has the same degrees and counts between blocks.
//
// With `attempts` for each edge, the ends are dealt afresh, and there is no result if that many
// swaps do not make the graph simple. With none, `ends` must be a simple graph to start from.
std::optional<Rows> rewire(const std::int32_t* ends, std::int64_t size, const std::int32_t* blocks,
                           std::int32_t nodes, std::int64_t attempts, Random random, Job& job);

// The ends of one simple graph with these degrees, by Havel and Hakimi's rule, if there is any.
std::optional<std::vector<std::int32_t>> realise(const std::int32_t* degrees, std::int32_t nodes,
                                                 Job& job);

}  // namespace hopdist::degrees
