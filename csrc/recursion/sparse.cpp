// One length on a sparse matrix, in O(nonzeros) a source.
//
// Each target pulls from the rows of its column, one cache line of sources at a time. With one
// node a type, w <- w + P (p - p w) accumulates 1 - prod(1 - p P) in two fused multiply-adds and
// with no cancellation. Each depends on the last, so a column is dealt out to several chains.
#include "recursion/advance.hpp"

namespace hopdist::HOPDIST_ISA {
namespace {

constexpr int vectors = min_lanes / width;
constexpr int chains = vectors >= 4 ? 2 : 4;

template <Rule rule>
HOPDIST_INLINE void accumulate(Vec (&sums)[vectors], const double* frontier, double value) {
  for (int v = 0; v < vectors; ++v) {
    const Vec p = load(frontier + v * width);
    sums[v] += value * (rule == Rule::product ? p - p * sums[v] : p);
  }
}

// prod(1 - p P) itself.
__attribute__((noinline)) Vec column_miss(const Tile& tile, const Columns& matrix,
                                          std::int32_t target, int lane) {
  Vec miss = splat(1.0);
  for (std::int64_t e = matrix.starts[target]; e < matrix.starts[target + 1]; ++e) {
    miss *= 1.0 - load(tile.frontier + offset(tile, matrix.rows[e], lane)) * matrix.values[e];
  }
  return miss;
}

// The tile has min_lanes lanes.
template <Rule rule>
void pull(const Tile& shared_tile, const Columns& matrix, std::int32_t begin, std::int32_t end) {
  Tile tile = shared_tile;  // Stores cannot alias a copy, so its fields stay in registers.
  tile.lanes = min_lanes;
  const std::int32_t* const rows = matrix.rows;
  const double* const values = matrix.values;
  for (std::int32_t target = begin; target < end; ++target) {
    Vec sums[chains][vectors] = {};
    std::int64_t e = matrix.starts[target];
    const std::int64_t stop = matrix.starts[target + 1];
    for (; e + chains <= stop; e += chains) {
      for (int c = 0; c < chains; ++c) {
        accumulate<rule>(sums[c], tile.frontier + offset(tile, rows[e + c]), values[e + c]);
      }
    }
    for (; e < stop; ++e) {
      accumulate<rule>(sums[0], tile.frontier + offset(tile, rows[e]), values[e]);
    }
    for (int v = 0; v < vectors; ++v) {
      for (int half = chains / 2; half > 0; half /= 2) {
        for (int c = 0; c < half; ++c) {
          const Vec other = sums[c + half][v];
          sums[c][v] += rule == Rule::product ? other - other * sums[c][v] : other;
        }
      }
      const Vec sum = sums[0][v];
      if (rule == Rule::linear) {
        advance_by_sum(shared_tile, target, v * width, sum);
      } else if (any_above(sum, nearly_certain)) {
        const Vec miss = column_miss(shared_tile, matrix, target, v * width);
        advance(tile, target, v * width, smaller(sum, splat(1.0)), miss);
      } else {
        advance(tile, target, v * width, sum, 1.0 - sum);
      }
    }
  }
}

void pull_hazards(const Tile& tile, const Columns& matrix, std::int32_t begin, std::int32_t end) {
  for (std::int32_t target = begin; target < end; ++target) {
    for (int lane = 0; lane < tile.lanes; lane += width) {
      advance_by_sum(tile, target, lane, column_hazard(tile, matrix, target, lane));
    }
  }
}

void step(const Tile& tile, const Columns& matrix) {
  const auto run = tile.rule == Rule::product  ? pull<Rule::product>
                   : tile.rule == Rule::linear ? pull<Rule::linear>
                                               : pull_hazards;
  constexpr std::int32_t stride = 1024;
  for (std::int32_t begin = tile.begin; begin < tile.end;) {
    const std::int32_t end = tile.end - begin > stride ? begin + stride : tile.end;
    run(tile, matrix, begin, end);
    if ((begin = end) < tile.end) tile.poll(tile.context);
  }
}

}  // namespace

extern const Kernel<Columns> sparse_step = step;

}  // namespace hopdist::HOPDIST_ISA
