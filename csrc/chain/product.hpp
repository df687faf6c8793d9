// The product of a few frontiers with the matrix of hazards.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace hopdist::chain {

constexpr int product_runs = 4;
constexpr std::int64_t product_min_types = 32;

struct ProductKernels {
  // out[r][b] = sum over i < count of frontiers[i * product_runs + r] * matrix[rows[i]][b], for
  // a square matrix of at least product_min_types rows.
  void (*multiply)(const double* matrix, std::int64_t types, const std::int64_t* rows,
                   const double* frontiers, std::int64_t count, double* const* out);
};

HOPDIST_DECLARE_KERNELS(ProductKernels, product_kernels)

}  // namespace hopdist::chain
