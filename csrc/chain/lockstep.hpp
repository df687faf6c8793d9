// A batch of runs of the layer chain. Batches are independent; the runs within one are not.
#pragma once

#include <cstdint>
#include <vector>

#include "chain/layers.hpp"
#include "runtime/job.hpp"

namespace hopdist::chain {

enum class Given { nothing, giant, small };

// Arrays have an entry for each type, unless noted.
struct Question {
  Blocks blocks;
  Given given;
  const double* exposure;    // Minus the logarithm of the chance of being off the giant components.
  const std::int64_t* part;  // The supercritical part that holds the type, or -1.
  std::vector<double> thresholds;  // For each part, how many of its nodes make a search large.
  std::vector<double> sources;     // Running sums of the types' weights as sources.
  const double* targets;           // The weight of one unit of Layers::left() as a target.
  bool pooled;                     // One column for all the targets, or one for each type.
  std::int64_t max_length;
  std::int64_t runs;
  double least_share;  // Runs are split and kept alive only while they weigh more than this.

  std::int64_t columns() const { return pooled ? 1 : blocks.types; }
};

// Weighted pairs, to be divided by their total. Row 0 holds those with no path, row l those at
// length l, and row max_length + 1 those that were not followed to the end.
struct Tally {
  std::vector<double> mass;
  double work = 0;  // Roughly in nanoseconds, but counted and not timed.
};

Tally run_batch(const Question& question, Random random, Job& job);

}  // namespace hopdist::chain
