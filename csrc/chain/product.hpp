// The product of a few frontiers with the matrix of hazards.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace hopdist::chain {

constexpr int product_runs = 4;

// A matrix is held as strips of this many columns, each row by row. The last strip overlaps the one
// before it, so nothing is padded.
constexpr std::int64_t strip_width = 32;

// Some runs, with the types at which any of them has a frontier.
struct ProductGroup {
  std::int64_t count;
  const std::int64_t* rows;
  const double* frontiers;  // count x product_runs.
  double* out[product_runs];
};

struct ProductKernels {
  // out[r][b] = the sum over i of frontiers[i][r] * matrix[rows[i]][b], for each group, and a
  // square matrix of at least strip_width rows.
  void (*multiply)(const double* strips, std::int64_t types, const ProductGroup* groups,
                   std::int64_t count);
};

HOPDIST_DECLARE_KERNELS(ProductKernels, product_kernels)

}  // namespace hopdist::chain
