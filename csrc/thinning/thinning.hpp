// Samplers that draw candidates under an envelope, and thin them to each pair's own probability.
// A seed gives one graph on any number of threads.
#pragma once

#include <cstdint>

#include "graph/builder.hpp"
#include "runtime/job.hpp"
#include "thinning/rank_one.hpp"

namespace hopdist::thinning {

// A row of finite numbers for each node.
struct Points {
  std::int32_t n;
  std::int64_t dimension;
  const double* values;

  const double* operator[](std::int64_t node) const { return values + node * dimension; }
};

// Adds the successes of some trials to a graph.
void add_edges(GraphBuilder& builder, const RankOne& trials, std::uint64_t seed);

// Probability min(1, w[i] w[j]).
Rows sample_rank_one(Job& job, Weights weights, bool directed, std::uint64_t seed);

// Probability min(1, x[i] · x[j]) for nonnegative rows; undirected.
Rows sample_dot_product(Job& job, Points factors, double expected_edges, std::uint64_t seed);

// Probability min(1, peak exp(-|x[i] - x[j]|² / 2)); undirected.
Rows sample_gaussian(Job& job, Points points, double peak, double expected_edges,
                     std::uint64_t seed);

}  // namespace hopdist::thinning
