// A simple graph with as many as a greedy rule can place of some edges between blocks.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::degrees {

// `counts` has the edge ends for each of the symmetric `links` between blocks, and `twins` is as in
// matching.hpp. The result lists the ends of its edges two by two, and exceeds no degree or count.
// With one block it is complete, if any graph has the degrees.
std::vector<std::int32_t> join_greedily(const std::int32_t* degrees, const std::int32_t* blocks,
                                        std::int32_t nodes, std::int32_t twins, Csr links,
                                        const std::int64_t* counts, bool weighted, Job& job);

}  // namespace hopdist::degrees
