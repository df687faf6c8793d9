// A sparse matrix by target, in the layouts of kernels.hpp.
#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <vector>

#include "recursion/operator.hpp"

namespace hopdist {

class ColumnStore {
 public:
  // entries(visit) must call visit(row, target, value) for the same entries each time.
  template <class Entries>
  ColumnStore(const OperatorOptions& options, Entries&& entries) : starts_(options.types + 2) {
    entries([&](std::int32_t row, std::int32_t target, double) {
      starts_[target + 2] += options.counts[row] > 0;
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    rows_.resize(starts_.back());
    values_.resize(starts_.back());
    entries([&](std::int32_t row, std::int32_t target, double value) {
      if (!(options.counts[row] > 0)) return;
      const std::int64_t at = starts_[target + 1]++;
      rows_[at] = row;
      values_[at] = value * options.scale[target] * (options.closed ? options.counts[row] : 1);
    });
  }

  Columns view() const { return {starts_.data(), rows_.data(), values_.data()}; }

 private:
  std::vector<std::int64_t> starts_;
  std::vector<std::int32_t> rows_;
  std::vector<double> values_;
};

// Columns, as slices where the rule's kernel takes those.
class SparseStore {
 public:
  SparseStore(ColumnStore columns, std::int32_t types, Rule rule) {
    if (rule == Rule::hazard) {
      columns_.emplace(std::move(columns));
    } else {
      slice(columns.view(), types);
    }
  }

  void step(const Tile& tile) const {
    if (columns_) return hazard_kernel_(tile, columns_->view());
    kernel_(tile, {starts_.data(), targets_.data(), rows_.data(), values_.data()});
  }

 private:
  void slice(const Columns& columns, std::int32_t types) {
    const auto length = [&](std::int32_t j) { return columns.starts[j + 1] - columns.starts[j]; };
    targets_.assign(types + 2 * slice_width, -1);
    std::iota(targets_.begin(), targets_.begin() + types, 0);
    for (std::int32_t first = 0; first < types; first += slice_window) {
      std::stable_sort(&targets_[first], &targets_[std::min(first + slice_window, types)],
                       [&](auto a, auto b) { return length(a) > length(b); });
    }
    for (std::int32_t first = 0; first < types; first += slice_width) {
      starts_.push_back(starts_.back() + length(targets_[first]) * slice_width);
    }
    rows_.resize(starts_.back());
    values_.resize(starts_.back());
    for (std::int32_t slot = 0; slot < types; ++slot) {
      const std::int32_t target = targets_[slot];
      std::int64_t at = starts_[slot / slice_width] + slot % slice_width;
      for (auto e = columns.starts[target]; e < columns.starts[target + 1];
           ++e, at += slice_width) {
        rows_[at] = columns.rows[e] * min_lanes;
        values_[at] = columns.values[e];
      }
    }
  }

  std::optional<ColumnStore> columns_;
  std::vector<std::int64_t> starts_{0};
  std::vector<std::int32_t> targets_, rows_;
  std::vector<double> values_;
  const Kernel<Slices> kernel_ = HOPDIST_ACTIVE_KERNELS(sparse_step);
  const Kernel<Columns> hazard_kernel_ = HOPDIST_ACTIVE_KERNELS(sparse_hazard_step);
};

}  // namespace hopdist
