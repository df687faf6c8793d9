// One length on a sparse matrix, in O(nonzeros) a source.
//
// Each target pulls from the rows of its column, one cache line of sources at a time. With one
// node a type, w <- w + P (p - p w) accumulates 1 - prod(1 - p P) in two fused multiply-adds and
// with no cancellation. Each depends on the last, so the targets of a slice go side by side. Their
// columns being of one length also spares most mispredicted branches.
#include "recursion/advance.hpp"

namespace hopdist::HOPDIST_ISA {
namespace {

// The tile has min_lanes lanes.
constexpr int vectors = min_lanes / width;
constexpr std::int32_t poll_interval = 1024;

// prod(1 - p P) itself, for one column of a slice.
__attribute__((noinline)) Vec column_miss(const double* frontier, const Slices& matrix,
                                          std::int32_t slice, int column) {
  Vec miss = splat(1.0);
  for (auto e = matrix.starts[slice] + column; e < matrix.starts[slice + 1]; e += slice_width) {
    miss *= 1.0 - load(frontier + matrix.rows[e]) * matrix.values[e];
  }
  return miss;
}

template <Rule rule>
void pull(const Tile& shared_tile, const Slices& matrix) {
  Tile tile = shared_tile;  // Stores cannot alias a copy, so its fields stay in registers.
  tile.lanes = min_lanes;
  const Slices slices = matrix;
  // The other targets of the first and last windows cannot be reached, and stay as they are.
  const std::int32_t first = tile.begin / slice_window * (slice_window / slice_width);
  const std::int32_t last =
      (tile.end + slice_window - 1) / slice_window * (slice_window / slice_width);
  for (std::int32_t slice = first; slice < last; ++slice) {
    const std::int32_t* targets = slices.targets + slice * slice_width;
    if (targets[0] < 0) break;
    Vec sums[slice_width][vectors] = {};
    for (auto e = slices.starts[slice], end = slices.starts[slice + 1]; e < end; e += slice_width) {
#pragma GCC unroll 4
      for (int c = 0; c < slice_width; ++c) {
#pragma GCC unroll 4
        for (int v = 0; v < vectors; ++v) {
          const Vec p = load(tile.frontier + slices.rows[e + c] + v * width);
          sums[c][v] += slices.values[e + c] * (rule == Rule::product ? p - p * sums[c][v] : p);
        }
      }
    }
#pragma GCC unroll 4
    for (int c = 0; c < slice_width; ++c) {
      if (targets[c] < 0) break;
#pragma GCC unroll 4
      for (int v = 0; v < vectors; ++v) {
        const Vec sum = sums[c][v];
        if (rule == Rule::linear) {
          advance_by_sum(shared_tile, targets[c], v * width, sum);
        } else if (__builtin_expect(any_above(sum, nearly_certain), 0)) {
          const Vec miss = column_miss(tile.frontier + v * width, matrix, slice, c);
          advance(tile, targets[c], v * width, smaller(sum, splat(1.0)), miss);
        } else {
          advance(tile, targets[c], v * width, sum, 1.0 - sum);
        }
      }
    }
    if ((slice + 1) % poll_interval == 0) tile.poll(tile.context);
  }
}

void step(const Tile& tile, const Slices& matrix) {
  tile.rule == Rule::product ? pull<Rule::product>(tile, matrix) : pull<Rule::linear>(tile, matrix);
}

void hazard_step(const Tile& tile, const Columns& matrix) {
  for (std::int32_t target = tile.begin; target < tile.end; ++target) {
    for (int lane = 0; lane < tile.lanes; lane += width) {
      advance_by_sum(tile, target, lane, column_hazard(tile, matrix, target, lane));
    }
    if ((target + 1) % poll_interval == 0) tile.poll(tile.context);
  }
}

}  // namespace

extern const Kernel<Slices> sparse_step = step;
extern const Kernel<Columns> sparse_hazard_step = hazard_step;

}  // namespace hopdist::HOPDIST_ISA
