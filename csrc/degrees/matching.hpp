// Random simple graphs with given degrees and given edge counts between blocks.
#pragma once

#include <cstdint>
#include <optional>

#include "graph/builder.hpp"
#include "runtime/job.hpp"
#include "runtime/random.hpp"

namespace hopdist::degrees {

// `ends` lists the nodes of a multigraph's edges, two by two, and `blocks` numbers each node's
// block below `nodes`. The result has the same degrees and counts between blocks.
//
// A directed graph comes as a bipartite one: each arc is its tail, and then its head plus `twins`,
// which is half of `nodes`. For an undirected graph `twins` is 0.
//
// With `shuffle` the ends are first dealt afresh. There is no result if so many `attempts` for each
// edge do not make the graph simple. With none, `ends` must be a simple graph to start from.
std::optional<Rows> rewire(const std::int32_t* ends, std::int64_t size, const std::int32_t* blocks,
                           std::int32_t nodes, std::int32_t twins, bool shuffle,
                           std::int64_t attempts, Random random, Job& job);

}  // namespace hopdist::degrees
