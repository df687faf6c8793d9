// The step that every kernel ends with: p = w S and S <- S - p, for one vector of sources.
#pragma once

#include "recursion/kernels.hpp"
#include "recursion/vector.hpp"

namespace hopdist::HOPDIST_ISA {

// Where `hit` exceeds this, 1 - hit has lost digits, and `miss` must be found directly.
constexpr double nearly_certain = 1 - 1e-5;

HOPDIST_INLINE std::size_t offset(const Tile& tile, std::int32_t type, int lane = 0) {
  return static_cast<std::size_t>(type) * tile.lanes + lane;
}

// Records that `target` is reached at this length with conditional probability `hit`.
HOPDIST_INLINE void advance(const Tile& tile, std::int32_t target, int lane, Vec hit, Vec miss) {
  const std::size_t at = offset(tile, target, lane);
  const Vec state = load(tile.state + at);
  const Bits holds_cdf = (Bits)state < 0;
  const Vec survival = holds_cdf ? 1.0 + state : state;
  const Vec p = survival * hit;
  const Vec cdf = magnitude(state) + p, left = magnitude(survival * miss);
  const Bits keeps_cdf = holds_cdf & (cdf < 0.5);
  store(tile.state + at, keeps_cdf ? -cdf : left);
  store(tile.mass + at, p);
  store(tile.pooled + lane, load(tile.pooled + lane) + tile.weights[target] * p);
  const Vec excess = p - tile.tolerance * (keeps_cdf ? cdf : left);
  store(tile.excess + lane, larger(load(tile.excess + lane), excess));
}

// The same from the sum that the hazard and linear rules make.
static inline void advance_by_sum(const Tile& tile, std::int32_t target, int lane, Vec sum) {
  // The closed forms grow without bound, and infinity times zero would be NaN.
  if (tile.rule == Rule::linear) {
    store(tile.next + offset(tile, target, lane), smaller(sum, splat(1e200)));
    if (tile.sums_only) return;
  }
  Vec hit, miss;
  hit_and_miss(sum, hit, miss);
  advance(tile, target, lane, hit, miss);
}

// What one node adds to a target's hazard, for y = p P.
HOPDIST_INLINE Vec node_hazard(const Tile& tile, Vec y) {
  if (!any_above(y, 1e-4)) return y * (1.0 + y * (0.5 + y * (1.0 / 3 + y * 0.25)));
  return smaller(hazard_of(y), y + tile.surplus);
}

// -sum c log(1 - p P) over one column of a sparse matrix.
static inline Vec column_hazard(const Tile& tile, const Columns& matrix, std::int32_t target,
                                int lane) {
  Vec sum{};
  for (std::int64_t e = matrix.starts[target]; e < matrix.starts[target + 1]; ++e) {
    const std::int32_t row = matrix.rows[e];
    const Vec y = load(tile.frontier + offset(tile, row, lane)) * matrix.values[e];
    sum += tile.counts[row] * node_hazard(tile, y);
  }
  return sum;
}

// Calls body(vectors, lane) over a tile's lanes, in groups of as many vectors as fit in registers
// beside a panel's accumulators. `vectors` carries the group's size in its type.
template <int N>
struct Vectors {
  static constexpr int count = N;
};

template <class Body>
HOPDIST_INLINE void for_each_group(int lanes, int vector_width, Body&& body) {
  constexpr int most = HOPDIST_VECTOR_BYTES == 64 ? 4 : 2;
  if (lanes >= most * vector_width) {
    for (int lane = 0; lane < lanes; lane += most * vector_width) body(Vectors<most>{}, lane);
  } else if (lanes == 2 * vector_width) {
    body(Vectors<2>{}, 0);
  } else {
    body(Vectors<1>{}, 0);
  }
}

}  // namespace hopdist::HOPDIST_ISA
