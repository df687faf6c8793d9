// The classes of a rank-one sampler, and the graph that it draws.
//
// Class 0 holds the zeros. Class 1 also gathers all the weights that are too small to
// add more than O(n) candidates. The others are as narrow as they can be while there are no more
// pairs of classes than nodes; the widest span a factor of 2.
#include "thinning/rank_one.hpp"

#include <cmath>
#include <cstring>
#include <limits>

#include "runtime/buffer.hpp"
#include "sampling/grouping.hpp"
#include "thinning/thinning.hpp"

namespace hopdist::thinning {
namespace {

constexpr int mantissa_bits = 52, finest_bits = 6;
constexpr double largest_double = std::numeric_limits<double>::max();

// Nonnegative doubles are in the same order as their bits.
std::int64_t bits_of(double value) {
  std::int64_t bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

double value_of(std::int64_t bits) {
  double value;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

struct Summary {
  double least = largest_double, most = 0, total = 0;  // Of the positive weights.

  void add(const Summary& other) {
    least = std::min(least, other.least);
    most = std::max(most, other.most);
    total += other.total;
  }
};

Summary summarise(Job& job, Weights weights) {
  std::vector<Summary> parts(sampling::count_spans(weights.n));
  sampling::for_each_span(job, weights.n,
                          [&](std::int64_t span, std::int64_t node, std::int64_t end) {
                            Summary part;
                            for (; node < end; ++node) {
                              const double weight = weights[node];
                              part.add({weight > 0 ? weight : largest_double, weight, weight});
                            }
                            parts[span] = part;
                          });
  Summary whole;
  for (const Summary& part : parts) whole.add(part);
  return whole;
}

}  // namespace

WeightClasses::WeightClasses(Job& job, Weights weights)
    : nodes(make_buffer<std::int32_t>(weights.n)) {
  const Summary summary = summarise(job, weights);
  const double negligible = 1 / (32 * std::max(summary.total, std::sqrt(weights.n + 1.0)));
  const std::int64_t high = bits_of(summary.most);
  const std::int64_t low = std::min(high, bits_of(std::max(summary.least, negligible)));
  int shift = mantissa_bits - finest_bits;
  while (shift < mantissa_bits && (high - low) >> shift > std::sqrt(weights.n / 4.0)) ++shift;
  const std::int64_t first = low >> shift, last = high >> shift;
  floors = ceilings = {0.0};
  for (std::int64_t key = first; key <= last; ++key) {
    floors.push_back(key > first ? ceilings.back() : summary.least);
    ceilings.push_back(key < last ? value_of((key + 1) << shift) : summary.most);
  }
  const std::int64_t top = last - first;
  starts = sampling::group_nodes(
      job, weights.n, top + 2,
      [=](std::int64_t node) {
        const double weight = weights[node];
        return weight > 0 ? 1 + std::clamp<std::int64_t>((bits_of(weight) >> shift) - first, 0, top)
                          : 0;
      },
      [order = nodes.get()](std::int32_t node, std::int32_t position) { order[position] = node; });
}

void add_edges(GraphBuilder& builder, const RankOne& trials, std::uint64_t seed) {
  builder.add(trials.pieces(), [&](std::int64_t piece, GraphBuilder::Sink& sink) {
    Random random(seed, piece);
    trials.draw(piece, random,
                [&](std::int32_t i, std::int32_t j, bool success) { sink.add(i, j, success); });
  });
}

Rows sample_rank_one(Job& job, Weights weights, bool directed, std::uint64_t seed) {
  const RankOne trials(job, weights, directed);
  GraphBuilder builder(job, weights.n, directed, trials.expected_candidates(), Arrival::any);
  add_edges(builder, trials, seed);
  return builder.finish();
}

}  // namespace hopdist::thinning
