// Runs of the layer chain whose source is on the largest component, for undirected blocks.
#pragma once

#include <stdexcept>

#include "chain/lockstep.hpp"

namespace hopdist::chain {

struct TooMuchWork : std::runtime_error {
  TooMuchWork() : std::runtime_error("the runs have too many components to explore") {}
};

// Like run_batch(), with `hazards` row by row. Every count must be positive. Throws TooMuchWork if
// the runs take more than `run_work` each on average.
Tally run_on_largest(const Question& question, const double* hazards, double run_work,
                     Random random, Job& job);

}  // namespace hopdist::chain
