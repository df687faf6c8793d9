// Counting path lengths in sampled graphs.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "graph/builder.hpp"
#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::sampling {

// The bits of a rule: whether a source counts when it is off, and when it is on, a giant component.
constexpr std::uint8_t if_off = 1, if_on = 2;

// Which pairs count, and in which cell of a table. Every node has a type. The targets' types fall
// into groups, and each group has its own giants and its own rule for each type of source.
struct Plan {
  std::int32_t types, parts, groups, rows, columns;
  const std::int32_t *part_of, *group_of, *row_of, *column_of;  // A part or column may be -1.
  const bool* upstream;                                         // groups × parts
  const std::uint8_t* rules;                                    // groups × types
  std::int64_t max_lengths;                                     // As in search::Query.

  // With a quota, each row searches only so many of its sources, on average. The table then has
  // its rows twice: as counted, and times a whole weight in proportion to the sources stood for.
  double quota;      // Or 0, to search them all.
  double precision;  // The weight of a source that stands for itself alone.

  std::int64_t cells() const { return std::int64_t{rows} * columns; }
  // One cell with a quota also has a row of weighted gaps, which are 0 on average.
  bool has_gaps() const { return quota > 0 && cells() == 1 && groups == 1; }
  std::int64_t tables() const { return 1 + (quota > 0) + has_gaps(); }
};

// Ordered pairs of distinct nodes: by length and cell, and by cell with the unreachable ones.
struct PairCounts {
  std::vector<std::int64_t> by_length, all;

  void add(PairCounts other);
};

PairCounts count_pairs(Job& job, const Plan& plan, Csr graph, bool directed,
                       const std::int64_t* types, std::uint64_t seed);

// Draws a graph from a seed, and writes the type of each of its nodes.
using Sampler = std::function<Rows(Job& job, std::uint64_t seed, std::int64_t* types)>;

// Samples from `start` up to `stop` out of `samples`. Sample s belongs to batch s × batches /
// samples.
struct Run {
  std::uint64_t seed;
  std::int64_t start, stop, samples, batches;

  std::int64_t batch_of(std::int64_t sample) const { return sample * batches / samples; }
};

// The sum for each batch that the run meets. Each thread takes whole graphs, and advances the job
// by one unit for each. A lone sample has all the threads, and its progress means nothing.
std::vector<PairCounts> simulate(Job& job, const Plan& plan, std::int32_t n, bool directed,
                                 const Sampler& sampler, const Run& run);

}  // namespace hopdist::sampling
