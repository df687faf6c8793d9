// The length recursion for fixed degrees within blocks.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::degrees {

// A type is a block and a degree. Block b has the types from first[b] up to first[b + 1] - 1, by
// rising degree. If `directed`, the degrees and links are inward, and `leaving` is the out-degrees.
struct DegreeTypes {
  Csr links;             // Between blocks.
  const double* mixing;  // For each link, the share of its row's edge ends that it takes.
  const std::int64_t* first;
  const std::int64_t* degrees;
  const std::int64_t* leaving;
  const double* counts;
  bool directed;
};

struct Lengths {
  std::int64_t rows = 1;
  // rows x sources x columns: the expected targets at each length, and in row 0 those left over.
  std::vector<double> targets;
  std::vector<std::uint8_t> converged;  // For each source.
};

// With `weights` for the blocks there is one column; with none, a column for each block.
Lengths recurse(const DegreeTypes& types, const std::int64_t* sources, std::int64_t count,
                const double* weights, bool closed, std::int64_t max_length, Job& job);

}  // namespace hopdist::degrees
