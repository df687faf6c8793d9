// One length on a dense matrix with any counts, in O(types^2) a source.
//
// -sum_u c log(1 - p P) = sum_m (c p^m / m) . P^m, with powers taken entry by entry: a few matrix
// products in place of a logarithm for each entry. Each length takes only the terms that its
// largest p P calls for. Entries too large for the series are held apart, and get their
// logarithm. The closed forms are the first term alone.
//
// The factors c p^m / m of a chunk of rows stay in the L1 cache while every panel streams past.
#include "recursion/advance.hpp"

namespace hopdist::HOPDIST_ISA {
namespace {

// Adds a product of depth `depth` to the sums of one panel.
template <int vectors>
__attribute__((noinline)) void add_product(const double* factors, int lanes, const double* panel,
                                           int depth, const double* upcoming, double* out) {
  Vec sums[panel_width][vectors];
#pragma GCC unroll 6
  for (int j = 0; j < panel_width; ++j) {
    for (int v = 0; v < vectors; ++v) sums[j][v] = load(out + j * lanes + v * width);
  }
  for (int row = 0; row < depth; ++row, factors += lanes, panel += panel_width) {
    __builtin_prefetch(upcoming + row * panel_width / 2);
    Vec a[vectors];
    for (int v = 0; v < vectors; ++v) a[v] = load(factors + v * width);
#pragma GCC unroll 6
    for (int j = 0; j < panel_width; ++j) {
      for (int v = 0; v < vectors; ++v) sums[j][v] += a[v] * panel[j];
    }
  }
#pragma GCC unroll 6
  for (int j = 0; j < panel_width; ++j) {
    for (int v = 0; v < vectors; ++v) store(out + j * lanes + v * width, sums[j][v]);
  }
}

// Fills [term][row][lane] with c p^m / m for some rows, and gives how many terms they need.
int fill_factors(const Tile& tile, const SplitPanels& matrix, std::int32_t first, int rows,
                 double* factors) {
  const double* frontier = tile.frontier + offset(tile, first);
  const std::size_t size = offset(tile, rows);
  Vec peak{};
  for (int row = 0; row < rows; ++row) {
    for (std::size_t at = offset(tile, row); at < offset(tile, row + 1); at += width) {
      store(factors + at, load(frontier + at) * tile.counts[first + row]);
      peak = larger(peak, load(frontier + at) * matrix.row_peaks[first + row]);
    }
  }
  const int terms = series_terms(largest(peak), tile.precision, matrix.terms);
  for (int term = 1; term < terms; ++term, factors += size) {
    for (std::size_t at = 0; at < size; at += width) {
      store(factors + size + at, load(factors + at) * load(frontier + at) * (term / (term + 1.0)));
    }
  }
  return terms;
}

// Stacks a panel's powers from 1 to `terms`.
void fill_powers(const double* __restrict panel, int size, int terms, double* __restrict powers) {
  for (int e = 0; e < size; ++e) powers[e] = panel[e];
  for (int term = 1; term < terms; ++term, powers += size) {
    for (int e = 0; e < size; ++e) powers[size + e] = powers[e] * panel[e];
  }
}

void step(const Tile& tile, const SplitPanels& matrix) {
  double* const sums = tile.scratch;
  double* const factors = sums + offset(tile, tile.end + panel_width);
  double* const powers = factors + offset(tile, matrix.terms * chunk_rows);
  for (double* sum = sums; sum < factors; sum += width) store(sum, Vec{});
  const double* panel = matrix.light.values;
  for (std::int32_t row = 0; row < matrix.light.rows; row += chunk_rows) {
    const int rows = matrix.light.rows - row < chunk_rows ? matrix.light.rows - row : chunk_rows;
    const int size = rows * panel_width, terms = fill_factors(tile, matrix, row, rows, factors);
    for (std::int32_t first = 0; first < tile.end; first += panel_width, panel += size) {
      if (terms > 1) fill_powers(panel, size, terms, powers);
      for_each_group(tile.lanes, width, [&](auto group, int lane) {
        add_product<decltype(group)::count>(factors + lane, tile.lanes, terms > 1 ? powers : panel,
                                            terms * rows, panel + 2 * size,
                                            sums + offset(tile, first, lane));
      });
    }
    tile.poll(tile.context);
  }
  for (std::int32_t target = 0; target < tile.end; ++target) {
    for (int lane = 0; lane < tile.lanes; lane += width) {
      const Vec heavy = column_hazard(tile, matrix.heavy, target, lane);
      advance_by_sum(tile, target, lane, load(sums + offset(tile, target, lane)) + heavy);
    }
    if (target % 256 == 255) tile.poll(tile.context);
  }
}

}  // namespace

extern const Kernel<SplitPanels> dense_series_step = step;

}  // namespace hopdist::HOPDIST_ISA
