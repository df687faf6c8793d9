// Samplers for block models and ensembles. A seed gives one graph on any number of threads.
#pragma once

#include <cstdint>

#include "graph/builder.hpp"
#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::sampling {

struct BlockModel {
  std::int32_t n;
  std::int32_t blocks;
  // Fixed blocks are consecutive runs of these sizes, which are whole and sum to n. Otherwise each
  // node draws its block, with chances in proportion to them.
  const double* sizes;
  bool fixed;
  const double* probabilities;  // blocks × blocks
  bool directed;
};

// Also writes each node's block to `labels`. O(n + edges + blocks²).
Rows sample_blocks(Job& job, const BlockModel& model, std::uint64_t seed, std::int64_t* labels);

// A probability for each entry of a pattern with sorted rows, or for all n × n pairs if its arrays
// are null. An undirected ensemble is read above the diagonal only.
struct Ensemble {
  Csr pattern;
  const double* probabilities;
  bool directed;
  double expected_edges;  // Only sizes buffers.
};

// O(n + entries).
Rows sample_ensemble(Job& job, const Ensemble& model, std::uint64_t seed);

}  // namespace hopdist::sampling
