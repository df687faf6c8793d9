// The recursion for the distribution of shortest-path lengths (Loomba and Jones, arXiv:2111.02330).
//
// With w the conditional PMF and S the survival function from one source,
//
//   p = w S,   S <- S - p,   w'[j] = 1 - prod_u (1 - p[u] P[u, j])^c[u],
//
// or for the closed forms w' = (w c) P and S = exp(-sum w). Sources are independent, so they are
// cut into tiles: a tile fills the SIMD lanes, and one thread takes it through every length.
// Tiles and the order of sums do not depend on the number of threads, so neither do results.
#pragma once

#include <stdexcept>
#include <vector>

#include "recursion/operator.hpp"

namespace hopdist {

enum class Output {
  network,  // [length]
  source,   // [length][source]
  pair,     // [length][source][target]
  moments,  // [sum of p, sum of length * p][source][target]
};

struct Prediction {
  std::int64_t source_count;
  const std::int64_t* sources;
  const double* source_weights;  // Every result is multiplied by its source's weight.
  const double* own_weights;     // Taken off the weight of the source's own type.
  const double* target_weights;  // For each type.
  std::int64_t target_count;     // These two are for Output::pair and Output::moments.
  const std::int64_t* targets;
  const double* on_giant;  // For each type; conditions the first step. Null leaves it alone.
  const double* first;     // If not null, every source's first step.
  bool per_node;           // A source is never its own target.
  Output output;
  std::int64_t max_length;
  double tolerance;  // A source has converged when no entry moves by more than this share.
  double max_bytes;
  // If not null, asks for the branching method: this is the matrix with its edges turned round.
  // Both operators are then closed, and `on_giant` is needed.
  const Operator* reversed;
};

// What one tile gives: `rows` rows of `columns` values, each [source][target] within the tile.
struct TileResult {
  std::int64_t first_source = 0, rows = 0, columns = 0;
  std::vector<double> mass;
};

struct Predicted {
  std::vector<TileResult> tiles;  // Their first row is length 1. Output::network has one in all.
  std::vector<double> rest;  // The survival function at the end: [source], or [source][target].
  std::vector<std::uint8_t> converged;  // For each source.
};

struct TooLarge : std::runtime_error {
  explicit TooLarge(std::int64_t count)
      : runtime_error("the result is too large"), lengths(count) {}
  std::int64_t lengths;  // So many did not fit in Prediction::max_bytes.
};

Predicted predict(const Operator& matrix, const Prediction& prediction, Job& job);

}  // namespace hopdist
