// Sampling an ensemble: one trial for each stored entry, in pieces of whole rows.
//
// Entries are read in the order of their rows and columns, so the edges need no sorting by head.
#include <algorithm>
#include <vector>

#include "runtime/random.hpp"
#include "sampling/block_trials.hpp"
#include "sampling/sampling.hpp"

namespace hopdist::sampling {

Rows sample_ensemble(Job& job, const Ensemble& model, std::uint64_t seed) {
  const Csr pattern = model.pattern;
  const std::int64_t n = pattern.n;
  const bool dense = pattern.indptr == nullptr, directed = model.directed;
  std::vector<std::int32_t> cuts{0};
  for (std::int64_t row = 0, work = 0; row < n; ++row) {
    work += dense ? n : 1 + pattern.indptr[row + 1] - pattern.indptr[row];
    if (work >= 4 * piece_work || row + 1 == n) {
      cuts.push_back(static_cast<std::int32_t>(row + 1));
      work = 0;
    }
  }
  GraphBuilder builder(job, pattern.n, directed, model.expected_edges, Arrival::rising);
  builder.add(cuts.size() - 1, [&](std::int64_t piece, GraphBuilder::Sink& sink) {
    Random random(seed, piece);
    const auto attempt = [&](std::int32_t row, std::int32_t column, double probability) {
      sink.add(row, column, (random.uniform() < probability) & is_pair(row, column, directed));
    };
    for (std::int32_t row = cuts[piece]; row < cuts[piece + 1]; ++row) {
      if (dense) {
        const double* const probabilities = model.probabilities + row * n;
        for (std::int32_t column = directed ? 0 : row + 1; column < n; ++column) {
          attempt(row, column, probabilities[column]);
        }
      } else {
        for (std::int64_t entry = pattern.indptr[row]; entry < pattern.indptr[row + 1]; ++entry) {
          attempt(row, pattern.indices[entry], model.probabilities[entry]);
        }
      }
    }
  });
  return builder.finish();
}

}  // namespace hopdist::sampling
