// Counting the triangles of an undirected graph.
#pragma once

#include <cstdint>

#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::nodes {

std::int64_t count_triangles(Job& job, Csr graph);

}  // namespace hopdist::nodes
