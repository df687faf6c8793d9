// One length on a dense matrix with any counts, in O(types^2) a source.
//
// -sum_u c log(1 - p P) = sum_m (c p^m / m) . P^m, with powers taken entry by entry: a few matrix
// products in place of a logarithm for each entry. Each length takes only the terms that its
// largest p P calls for. Entries too large for the series are held apart, and get their
// logarithm. The closed forms are the first term alone.
#include "recursion/advance.hpp"

namespace hopdist::HOPDIST_ISA {
namespace {

template <int vectors>
__attribute__((noinline)) void add_product(const double* factors, int lanes, const double* panel,
                                           std::int32_t rows, const double* upcoming,
                                           Vec (&result)[panel_width][vectors]) {
  Vec sums[panel_width][vectors] = {};
  for (std::int32_t row = 0; row < rows; ++row, factors += lanes, panel += panel_width) {
    __builtin_prefetch(upcoming + row * panel_width, 0, 2);
    Vec a[vectors];
    for (int v = 0; v < vectors; ++v) a[v] = load(factors + v * width);
#pragma GCC unroll 6
    for (int j = 0; j < panel_width; ++j) {
      for (int v = 0; v < vectors; ++v) sums[j][v] += a[v] * panel[j];
    }
  }
#pragma GCC unroll 6
  for (int j = 0; j < panel_width; ++j) {
    for (int v = 0; v < vectors; ++v) result[j][v] += sums[j][v];
  }
}

int terms_needed(const Tile& tile, const SplitPanels& matrix) {
  if (tile.rule == Rule::linear) return 1;
  Vec peak{};
  for (std::int32_t row = 0; row < matrix.light.rows; ++row) {
    for (int lane = 0; lane < tile.lanes; lane += width) {
      peak = larger(peak, load(tile.frontier + offset(tile, row, lane)) * matrix.row_peaks[row]);
    }
  }
  return series_terms(largest(peak), tile.precision, matrix.terms);
}

// Fills [term][row][lane] with c p^m / m.
void fill_factors(const Tile& tile, std::int32_t rows, int terms, double* factors) {
  for (int term = 0; term < terms; ++term, factors += offset(tile, rows)) {
    const double ratio = term / (term + 1.0);
    for (std::int32_t row = 0; row < rows; ++row) {
      for (std::size_t at = offset(tile, row); at < offset(tile, row + 1); at += width) {
        const Vec rest =
            term ? load(factors - offset(tile, rows) + at) * ratio : splat(tile.counts[row]);
        store(factors + at, rest * load(tile.frontier + at));
      }
    }
  }
}

void step(const Tile& tile, const SplitPanels& matrix) {
  const std::int32_t rows = matrix.light.rows;
  const int terms = terms_needed(tile, matrix);
  double* const factors = tile.scratch;
  double* const powers = factors + terms * offset(tile, rows);
  const std::size_t size = static_cast<std::size_t>(rows) * panel_width;
  fill_factors(tile, rows, terms, factors);
  const double* panel = matrix.light.values;
  for (std::int32_t first = 0; first < tile.end; first += panel_width, panel += size) {
    const auto power = [&](int term) { return term ? powers + (term - 1) * size : panel; };
    for (int term = 1; term < terms; ++term) {
      const double* __restrict lower = power(term - 1);
      double* __restrict higher = powers + (term - 1) * size;
      for (std::size_t e = 0; e < size; ++e) higher[e] = lower[e] * panel[e];
    }
    for_each_group(tile.lanes, width, [&](auto group, int lane) {
      constexpr int vectors = decltype(group)::count;
      Vec sums[panel_width][vectors] = {};
      for (int term = 0; term < terms; ++term) {
        add_product(factors + term * offset(tile, rows) + lane, tile.lanes, power(term), rows,
                    panel + size, sums);
      }
      for (int j = 0; j < panel_width && first + j < tile.end; ++j) {
        for (int v = 0; v < vectors; ++v) {
          const int at = lane + v * width;
          advance_by_sum(tile, first + j, at,
                         sums[j][v] + column_hazard(tile, matrix.heavy, first + j, at));
        }
      }
    });
    tile.poll(tile.context);
  }
}

}  // namespace

extern const Kernel<SplitPanels> dense_series_step = step;

}  // namespace hopdist::HOPDIST_ISA
