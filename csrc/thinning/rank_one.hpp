// Trials with probability min(1, w[i] w[j]) on all pairs, in time O(n + successes).
//
// The leading bits of a weight give its class, so no comparison sort is needed. Candidates are
// drawn for each pair of classes at the product of their ceilings, and thinned to the true
// product. Most fall below the product of the floors, and are kept without fetching their weights.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "runtime/buffer.hpp"
#include "sampling/block_trials.hpp"

namespace hopdist::thinning {

// Finite, nonnegative weights, `stride` apart.
struct Weights {
  std::int32_t n;
  const double* values;
  std::int64_t stride = 1;

  double operator[](std::int64_t node) const { return values[node * stride]; }
};

struct WeightClasses {
  WeightClasses(Job& job, Weights weights);

  std::vector<double> floors, ceilings;
  std::vector<std::int32_t> starts;
  Buffer<std::int32_t> nodes;  // Class by class.
};

class RankOne {
 public:
  RankOne(Job& job, Weights weights, bool directed)
      : weights_(weights),
        directed_(directed),
        classes_(job, weights),
        envelope_{classes_.ceilings.data()},
        candidates_(job, classes_.starts, directed, envelope_) {}

  std::int64_t pieces() const { return candidates_.pieces(); }
  double expected_candidates() const { return candidates_.expected(); }

  // Calls visit(i, j, success) for each candidate in a piece.
  template <class Visit>
  [[gnu::always_inline]] void draw(std::int64_t piece, Random& random, Visit&& visit) const {
    const std::int32_t* const nodes = classes_.nodes.get();
    const double* const floors = classes_.floors.data();
    const auto address = [nodes](std::int32_t column) { return nodes + column; };
    candidates_.draw(
        piece, random, address, [&](std::int32_t row, std::int32_t column, int a, int b) {
          const std::int32_t i = nodes[row], j = nodes[column];
          const double level = random.uniform() * envelope_(a, b);
          const bool kept = level < floors[a] * floors[b] || level < weights_[i] * weights_[j];
          visit(i, j, kept & sampling::is_pair(row, column, directed_));
        });
  }

 private:
  struct Envelope {
    const double* ceilings;
    double operator()(int a, int b) const { return std::min(1.0, ceilings[a] * ceilings[b]); }
  };

  Weights weights_;
  bool directed_;
  WeightClasses classes_;
  Envelope envelope_;
  sampling::BlockTrials<Envelope> candidates_;
};

}  // namespace hopdist::thinning
