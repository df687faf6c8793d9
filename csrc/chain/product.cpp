// A register tile of four runs by a few vectors of types, over the occupied rows only. The last
// tile overlaps the one before it, so nothing is padded.
#include "chain/product.hpp"

namespace hopdist::chain::HOPDIST_ISA {
namespace {

using Vector = double __attribute__((vector_size(HOPDIST_VECTOR_BYTES), aligned(8), may_alias));
constexpr int vectors = HOPDIST_VECTOR_BYTES == 64 ? 4 : 2;
constexpr int lanes = HOPDIST_VECTOR_BYTES / 8, width = vectors * lanes;
static_assert(width <= product_min_types);

void multiply(const double* matrix, std::int64_t types, const std::int64_t* rows,
              const double* frontiers, std::int64_t count, double* const* out) {
  for (std::int64_t next = 0; next < types; next += width) {
    const std::int64_t first = next + width <= types ? next : types - width;
    Vector sums[product_runs][vectors] = {};
    for (std::int64_t i = 0; i < count; ++i) {
      const double* row = matrix + rows[i] * types + first;
      for (int v = 0; v < vectors; ++v) {
        const Vector entries = *reinterpret_cast<const Vector*>(row + v * lanes);
        for (int r = 0; r < product_runs; ++r) {
          sums[r][v] += frontiers[i * product_runs + r] * entries;
        }
      }
    }
    for (int r = 0; r < product_runs; ++r) {
      for (int v = 0; v < vectors; ++v) {
        *reinterpret_cast<Vector*>(out[r] + first + v * lanes) = sums[r][v];
      }
    }
  }
}

}  // namespace

const ProductKernels product_kernels{multiply};

}  // namespace hopdist::chain::HOPDIST_ISA
