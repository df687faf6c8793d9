// Candidate edges under a bound for each pair of cells.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::thinning {

// `hazards` has -log(1 - bound), finite, for each entry of `listed`, and last for all other pairs.
// The rows are sorted, and those of an undirected graph hold no entry below the diagonal.
struct CellBounds {
  Csr listed;
  const double* hazards;
  bool directed;
};

struct Candidates {
  std::vector<std::int32_t> tails, heads, entries;  // The last says which hazard applied.
};

// Each pair of distinct nodes is a candidate with its cells' bound as the probability.
Candidates draw_candidates(Job& job, const CellBounds& bounds, const std::int32_t* cells,
                           std::int32_t n, std::uint64_t seed);

}  // namespace hopdist::thinning
