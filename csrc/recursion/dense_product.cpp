// One length on a dense matrix with one node a type, in O(types^2) a source.
//
// w <- w + p (P - P w) accumulates 1 - prod(1 - p P) in two fused multiply-adds and with no
// cancellation, so a length costs twice a matrix product. As in one, a block of sources and
// targets stays in registers while a packed panel of the matrix streams past.
//
// The single-precision kernel has twice the lanes. It starts afresh every `run` rows and merges
// the runs in double precision, which keeps its relative error near 1e-6 at any size.
#include "recursion/advance.hpp"

namespace hopdist::HOPDIST_ISA {
namespace {

typedef float Singles __attribute__((vector_size(HOPDIST_VECTOR_BYTES), may_alias));
typedef float HalfSingles __attribute__((vector_size(HOPDIST_VECTOR_BYTES / 2), may_alias));

// Gives 1 - prod(1 - p P), or with `complement` the product itself, over `rows` rows.
template <bool complement, int vectors, class V, class Real>
__attribute__((noinline)) void block(const Real* frontier, int lanes, const Real* panel,
                                     std::int32_t rows, V (&result)[panel_width][vectors]) {
  V sums[panel_width][vectors];
  for (auto& column : sums) {
    for (V& sum : column) sum = V{} + Real(complement);
  }
  for (std::int32_t row = 0; row < rows; ++row, frontier += lanes, panel += panel_width) {
    __builtin_prefetch(panel + 1024 / sizeof(Real));
    V p[vectors];
    for (int v = 0; v < vectors; ++v) p[v] = reinterpret_cast<const V*>(frontier)[v];
#pragma GCC unroll 6
    for (int j = 0; j < panel_width; ++j) {
      const Real value = panel[j];
      for (int v = 0; v < vectors; ++v) {
        V& sum = sums[j][v];
        sum = complement ? sum - p[v] * (value * sum) : sum + p[v] * (value - value * sum);
      }
    }
  }
#pragma GCC unroll 6
  for (int j = 0; j < panel_width; ++j) {
    for (int v = 0; v < vectors; ++v) result[j][v] = sums[j][v];
  }
}

template <int vectors>
void double_panel(const Tile& tile, const double* panel, std::int32_t rows, std::int32_t first,
                  int lane) {
  Vec hits[panel_width][vectors], misses[panel_width][vectors], peak{};
  block<false>(tile.frontier + lane, tile.lanes, panel, rows, hits);
  for (int j = 0; j < panel_width; ++j) {
    for (int v = 0; v < vectors; ++v) {
      misses[j][v] = 1.0 - hits[j][v];
      peak = larger(peak, hits[j][v]);
    }
  }
  if (any_above(peak, nearly_certain)) {
    block<true>(tile.frontier + lane, tile.lanes, panel, rows, misses);
  }
  for (int j = 0; j < panel_width && first + j < tile.end; ++j) {
    for (int v = 0; v < vectors; ++v) {
      advance(tile, first + j, lane + v * width, smaller(hits[j][v], splat(1.0)), misses[j][v]);
    }
  }
}

template <int vectors>
void single_panel(const Tile& tile, const float* panel, std::int32_t rows, std::int32_t first,
                  int lane) {
  constexpr std::int32_t run = 256;
  const float* frontier = reinterpret_cast<const float*>(tile.scratch);
  Vec hits[panel_width][2 * vectors] = {};
  for (std::int32_t row = 0; row < rows; row += run) {
    Singles part[panel_width][vectors];
    block<false>(frontier + offset(tile, row, lane), tile.lanes, panel + row * panel_width,
                 rows - row < run ? rows - row : run, part);
    for (int j = 0; j < panel_width; ++j) {
      for (int v = 0; v < 2 * vectors; ++v) {
        const Vec hit = __builtin_convertvector(reinterpret_cast<HalfSingles*>(part[j])[v], Vec);
        hits[j][v] += hit - hit * hits[j][v];
      }
    }
  }
  for (int j = 0; j < panel_width && first + j < tile.end; ++j) {
    for (int v = 0; v < 2 * vectors; ++v) {
      const Vec hit = smaller(hits[j][v], splat(1.0));
      advance(tile, first + j, lane + v * width, hit, 1.0 - hit);
    }
  }
}

void step(const Tile& tile, const Panels<double>& matrix) {
  for (std::int32_t first = 0; first < tile.end; first += panel_width) {
    const double* panel = matrix.values + static_cast<std::size_t>(first) * matrix.rows;
    for_each_group(tile.lanes, width, [&](auto vectors, int lane) {
      double_panel<decltype(vectors)::count>(tile, panel, matrix.rows, first, lane);
    });
    tile.poll(tile.context);
  }
}

// The tile has max_lanes lanes.
void step_single(const Tile& tile, const Panels<float>& matrix) {
  for (std::size_t at = 0; at < offset(tile, matrix.rows); at += width) {
    reinterpret_cast<HalfSingles*>(tile.scratch)[at / width] =
        __builtin_convertvector(load(tile.frontier + at), HalfSingles);
  }
  for (std::int32_t first = 0; first < tile.end; first += panel_width) {
    const float* panel = matrix.values + static_cast<std::size_t>(first) * matrix.rows;
    for (int lane = 0; lane < max_lanes; lane += 4 * width) {
      single_panel<2>(tile, panel, matrix.rows, first, lane);
    }
    tile.poll(tile.context);
  }
}

}  // namespace

extern const Kernel<Panels<double>> dense_product_step = step;
extern const Kernel<Panels<float>> dense_product_step_single = step_single;

}  // namespace hopdist::HOPDIST_ISA
