// Sampling with probability min(1, p), where p is the sum over factors f of p_f = x[i][f] x[j][f].
//
// The union of one rank-one graph for each factor misses a pair with probability q = Π (1 - p_f),
// a little more than 1 - p. One more graph makes up the difference, with probability
// t = 1 - (1 - p) / q. As q <= exp(-p) <= 1 / (1 + p), t is at most p² <= |x[i]|² |x[j]|², which is
// a rank-one envelope with few candidates. Orthogonal rows thus cost next to nothing, and the whole
// is O(n × factors + edges) for a sparse model.
#include <algorithm>
#include <limits>
#include <numeric>
#include <vector>

#include "sampling/grouping.hpp"
#include "thinning/thinning.hpp"

namespace hopdist::thinning {
namespace {

double shortfall(const double* x, const double* y, std::int64_t factors) {
  // The excess is q - (1 - p), summed in a form that has no cancellation.
  double missed = 1, hit = 0, excess = 0;
  for (std::int64_t f = 0; f < factors; ++f) {
    const double p = std::min(1.0, x[f] * y[f]);
    excess += hit * p;
    hit += missed * p;
    missed *= 1 - p;
  }
  return excess < missed ? excess / missed : 1;
}

void add_shortfall(Job& job, GraphBuilder& builder, Points factors, std::uint64_t seed) {
  std::vector<double> squares(factors.n);
  sampling::for_each_span(job, factors.n, [&](std::int64_t, std::int64_t node, std::int64_t end) {
    for (; node < end; ++node) {
      const double square =
          std::inner_product(factors[node], factors[node + 1], factors[node], 0.0);
      squares[node] = std::min(square, std::numeric_limits<double>::max());
    }
  });
  const RankOne trials(job, {factors.n, squares.data()}, false);
  builder.add(trials.pieces(), [&](std::int64_t piece, GraphBuilder::Sink& sink) {
    Random random(seed, piece);
    trials.draw(piece, random, [&](std::int32_t i, std::int32_t j, bool success) {
      const double level = random.uniform() * std::min(1.0, squares[i] * squares[j]);
      sink.add(i, j, success && level < shortfall(factors[i], factors[j], factors.dimension));
    });
  });
}

}  // namespace

Rows sample_dot_product(Job& job, Points factors, double expected_edges, std::uint64_t seed) {
  Random seeds(seed, 0);
  GraphBuilder builder(job, factors.n, false, expected_edges, Arrival::any);
  for (std::int64_t f = 0; f < factors.dimension && factors.n > 0; ++f) {
    const Weights column{factors.n, factors.values + f, factors.dimension};
    add_edges(builder, RankOne(job, column, false), seeds.bits());
  }
  add_shortfall(job, builder, factors, seeds.bits());
  return builder.finish();
}

}  // namespace hopdist::thinning
