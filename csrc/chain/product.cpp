// Frontiers times the matrix of hazards, which is held in strips of columns.
//
// A register tile of four runs by a few vectors of types, over the occupied rows only. All groups
// of runs pass over one strip of columns while it is in the cache.
#include "chain/product.hpp"

namespace hopdist::chain::HOPDIST_ISA {
namespace {

using Vector = double __attribute__((vector_size(HOPDIST_VECTOR_BYTES), aligned(8), may_alias));
constexpr int vectors = HOPDIST_VECTOR_BYTES == 64 ? 4 : 2;
constexpr int lanes = HOPDIST_VECTOR_BYTES / 8, width = vectors * lanes;
static_assert(strip_width % width == 0);

void tile(const double* columns, std::int64_t first, const ProductGroup& group) {
  Vector sums[product_runs][vectors] = {};
  for (std::int64_t i = 0; i < group.count; ++i) {
    const double* row = columns + group.rows[i] * strip_width;
    for (int v = 0; v < vectors; ++v) {
      const Vector entries = *reinterpret_cast<const Vector*>(row + v * lanes);
      for (int r = 0; r < product_runs; ++r) {
        sums[r][v] += group.frontiers[i * product_runs + r] * entries;
      }
    }
  }
  for (int r = 0; r < product_runs; ++r) {
    for (int v = 0; v < vectors; ++v) {
      *reinterpret_cast<Vector*>(group.out[r] + first + v * lanes) = sums[r][v];
    }
  }
}

void multiply(const double* strips, std::int64_t types, const ProductGroup* groups,
              std::int64_t count) {
  for (std::int64_t next = 0; next < types; next += strip_width) {
    const std::int64_t first = next + strip_width <= types ? next : types - strip_width;
    for (std::int64_t g = 0; g < count; ++g) {
      for (int column = 0; column < strip_width; column += width) {
        tile(strips + next * types + column, first + column, groups[g]);
      }
    }
  }
}

}  // namespace

const ProductKernels product_kernels{multiply};

}  // namespace hopdist::chain::HOPDIST_ISA
