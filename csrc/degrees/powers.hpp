// Sums over the degrees in one block, and over its links, for several sources at once.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace hopdist::degrees {

constexpr int lanes = 8;

// Of the nodes other than the source: how many have an edge that leads to the source among all
// but those that are `spent`, and how many have none; then the same, weighted by the edges that
// leave.
struct PowerSums {
  double nodes_hit[lanes], nodes_miss[lanes], ends_hit[lanes], ends_miss[lanes];
};

struct PowerKernels {
  // Over the types from `first` up to `last` - 1, whose degrees rise from `spent` or more. Each
  // lane has a source's type, and the chances that one edge does and does not lead to that source.
  void (*sum)(const std::int64_t* degrees, const std::int64_t* leaving, const double* counts,
              std::int64_t spent, std::int64_t first, std::int64_t last, const double* source,
              const double* hit, const double* miss, PowerSums& sums);

  // Adds up `count` rows of 2 * lanes chances, each times its share.
  void (*mix)(const double* chances, const std::int32_t* rows, const double* shares,
              std::int64_t count, double* sum);
};

HOPDIST_DECLARE_KERNELS(PowerKernels, power_kernels)

}  // namespace hopdist::degrees
