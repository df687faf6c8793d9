// A register tile of four runs by a few vectors of types, over the occupied rows only. All groups
// of runs pass over one strip of columns while it is in the cache. The last strip overlaps the one
// before it, so nothing is padded.
#include "chain/product.hpp"

namespace hopdist::chain::HOPDIST_ISA {
namespace {

using Vector = double __attribute__((vector_size(HOPDIST_VECTOR_BYTES), aligned(8), may_alias));
constexpr int vectors = HOPDIST_VECTOR_BYTES == 64 ? 4 : 2;
constexpr int lanes = HOPDIST_VECTOR_BYTES / 8, width = vectors * lanes;
static_assert(width <= product_min_types);

void tile(const double* matrix, std::int64_t types, std::int64_t first, const ProductGroup& group) {
  Vector sums[product_runs][vectors] = {};
  for (std::int64_t i = 0; i < group.count; ++i) {
    const double* row = matrix + group.rows[i] * types + first;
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

void multiply(const double* matrix, std::int64_t types, const ProductGroup* groups,
              std::int64_t count) {
  for (std::int64_t next = 0; next < types; next += width) {
    const std::int64_t first = next + width <= types ? next : types - width;
    for (std::int64_t g = 0; g < count; ++g) tile(matrix, types, first, groups[g]);
  }
}

}  // namespace

const ProductKernels product_kernels{multiply};

}  // namespace hopdist::chain::HOPDIST_ISA
