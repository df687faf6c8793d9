// Choosing the kernel for a dense or sparse matrix, and copying the matrix into its layout.
//
// A matrix that is sparse, tiny or mostly zeros is held by column, for sparse.cpp. Any other is
// packed into panels of targets: for dense_product.cpp if every type is one node and the form is
// not closed, and otherwise for dense_series.cpp, with its large entries held apart by column.
#include "recursion/operator.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <vector>

#include "recursion/sparse_store.hpp"
#include "runtime/buffer.hpp"

namespace hopdist {
namespace {

// Above this, a logarithm is cheaper than the terms that the series would need.
constexpr double light_bound = 1.0 / 32;
static_assert(light_bound <= drawn_bound);
constexpr int most_terms = 12;

Rule rule_for(const OperatorOptions& options) {
  if (options.closed) return Rule::linear;
  if (options.drawn) return Rule::hazard;
  const auto is_one = [](double count) { return count == 1; };
  return std::all_of(options.counts, options.counts + options.types, is_one) ? Rule::product
                                                                             : Rule::hazard;
}

class SparseOperator final : public Operator {
 public:
  SparseOperator(const OperatorOptions& given, const Csr& pattern, const double* values)
      : Operator(given), pattern_(pattern), values_(values) {
    for (std::int32_t row = 0; row < pattern.n; ++row) {
      TypeRange span{row, row + 1};
      for (auto e = pattern.indptr[row]; e < pattern.indptr[row + 1]; ++e) {
        span = {std::min(span.begin, pattern.indices[e]),
                std::max(span.end, pattern.indices[e] + 1)};
      }
      spans_.push_back(span);
    }
  }

  void write_row(std::int32_t row, double* out, int stride) const override {
    for (auto e = pattern_.indptr[row]; e < pattern_.indptr[row + 1]; ++e) {
      const std::size_t target = pattern_.indices[e];
      out[target * stride] = values_[e] * options.scale[target];
    }
  }

  void step(const Tile& tile) const override { store_.step(tile); }
  Rule rule() const override { return rule_; }

  TypeRange reach(TypeRange rows) const override {
    TypeRange hull = rows;
    for (std::int32_t row = rows.begin; row < rows.end; ++row) {
      hull = {std::min(hull.begin, spans_[row].begin), std::max(hull.end, spans_[row].end)};
    }
    return hull;
  }

 private:
  ColumnStore columns() const {
    return ColumnStore(options, [&](auto&& visit) {
      for (std::int32_t row = 0; row < pattern_.n; ++row) {
        for (auto e = pattern_.indptr[row]; e < pattern_.indptr[row + 1]; ++e) {
          visit(row, pattern_.indices[e], values_[e]);
        }
      }
    });
  }

  const Csr pattern_;
  const double* values_;
  const Rule rule_ = rule_for(options);
  const SparseStore store_{columns(), options.types, rule_};
  std::vector<TypeRange> spans_;
};

// What the layouts of a row-major matrix share.
class DenseOperator : public Operator {
 public:
  DenseOperator(const OperatorOptions& given, const double* values)
      : Operator(given), values_(values), rows_(given.types) {
    while (rows_ > 0 && !(options.counts[rows_ - 1] > 0)) --rows_;  // Query points come last.
  }

  void write_row(std::int32_t row, double* out, int stride) const override {
    for (std::int32_t j = 0; j < options.types; ++j, out += stride) {
      *out = entry(row, j) * options.scale[j];
    }
  }

  Rule rule() const override { return rule_; }

  int lanes(std::int64_t sources) const override {
    return sources <= 16 ? min_lanes : sources <= 48 ? 2 * min_lanes : max_lanes;
  }

 protected:
  double entry(std::int32_t row, std::int32_t target) const {
    return values_[static_cast<std::size_t>(row) * options.types + target];
  }

  ColumnStore entries_above(double bound) const {
    return ColumnStore(options, [&](auto&& visit) {
      for (std::int32_t row = 0; row < rows_ && bound < 1; ++row) {
        for (std::int32_t j = 0; j < options.types; ++j) {
          if (entry(row, j) > bound) visit(row, j, entry(row, j));
        }
      }
    });
  }

  // The entries up to a bound, as the panels of each `chunk` rows in turn.
  template <class Real>
  Buffer<Real> panels_up_to(double bound, std::int32_t chunk, Job& job) const {
    constexpr int strip = 32 * panel_width;
    const std::size_t padded = (options.types + panel_width - 1) / panel_width * panel_width;
    // The slack keeps the addresses that kernels prefetch inside the allocation.
    auto panels = make_buffer<Real>(padded * rows_ + 4096);
    parallel_for(job, (padded + strip - 1) / strip, [&](std::int64_t item, int) {
      const auto end = static_cast<std::int32_t>(std::min<std::size_t>(padded, (item + 1) * strip));
      for (std::int32_t row = 0; row < rows_; ++row) {
        const std::size_t top = row / chunk * chunk,
                          depth = std::min<std::size_t>(chunk, rows_ - top);
        for (auto first = static_cast<std::int32_t>(item * strip); first < end;
             first += panel_width) {
          Real* out = &panels[top * padded + first * depth + (row - top) * panel_width];
          for (std::int32_t j = first; j < first + panel_width; ++j) {
            const bool kept = j < options.types && entry(row, j) <= bound;
            *out++ = static_cast<Real>(kept ? entry(row, j) * options.scale[j] : 0);
          }
        }
      }
    });
    return panels;
  }

  const double* values_;
  std::int32_t rows_;
  const Rule rule_ = rule_for(options);
};

// For a matrix that is tiny, or mostly zeros.
class ThinOperator final : public DenseOperator {
 public:
  using DenseOperator::DenseOperator;
  int lanes(std::int64_t) const override { return min_lanes; }
  void step(const Tile& tile) const override { store_.step(tile); }

 private:
  const SparseStore store_{entries_above(0), options.types, rule_};
};

template <class Real>
class ProductOperator final : public DenseOperator {
 public:
  ProductOperator(const OperatorOptions& given, const double* values, Kernel<Panels<Real>> kernel,
                  Job& job)
      : DenseOperator(given, values), panels_(panels_up_to<Real>(1, rows_, job)), kernel_(kernel) {}

  void step(const Tile& tile) const override { kernel_(tile, {rows_, panels_.get()}); }
  int lanes(std::int64_t sources) const override {
    return single ? max_lanes : DenseOperator::lanes(sources);
  }
  std::size_t scratch_size(int width) const override {
    return single ? static_cast<std::size_t>(rows_) * width / 2 : 0;
  }

 private:
  static constexpr bool single = std::is_same_v<Real, float>;
  const Buffer<Real> panels_;
  const Kernel<Panels<Real>> kernel_;
};

class SeriesOperator final : public DenseOperator {
 public:
  SeriesOperator(const OperatorOptions& given, const double* values, double peak, Job& job)
      : DenseOperator(given, values),
        bound_(options.closed || peak <= light_bound ? 1 : light_bound),
        terms_(options.closed
                   ? 1
                   : series_terms(std::min(peak, light_bound), options.precision, most_terms)),
        panels_(panels_up_to<double>(bound_, chunk_rows, job)),
        heavy_(entries_above(bound_)),
        row_peaks_(rows_) {
    for (std::int32_t row = 0; row < rows_; ++row) {
      const double* first = values + static_cast<std::size_t>(row) * options.types;
      row_peaks_[row] = std::min(*std::max_element(first, first + options.types), bound_);
    }
  }

  void step(const Tile& tile) const override {
    kernel_(tile, {{rows_, panels_.get()}, row_peaks_.data(), terms_, heavy_.view()});
  }
  std::size_t scratch_size(int width) const override {
    return static_cast<std::size_t>(options.types + panel_width) * width +
           terms_ * chunk_rows * (width + panel_width);
  }

 private:
  const double bound_;
  const int terms_;
  const Buffer<double> panels_;
  const ColumnStore heavy_;
  std::vector<double> row_peaks_;
  const Kernel<SplitPanels> kernel_ = HOPDIST_ACTIVE_KERNELS(dense_series_step);
};

}  // namespace

std::unique_ptr<Operator> dense_operator(const OperatorOptions& options, const double* values,
                                         Job& job) {
  const std::size_t size = static_cast<std::size_t>(options.types) * options.types;
  std::size_t nonzeros = 0, tiny = 0;
  double peak = 0;
  for (std::size_t e = 0; e < size; ++e) {
    nonzeros += values[e] > 0;
    tiny += (values[e] > 0) & (values[e] < 1e-18);
    peak = std::max(peak, values[e]);
    if (e % (1 << 20) == 0) job.check();
  }
  if (options.types <= 4 || nonzeros < size / 5) {
    return std::make_unique<ThinOperator>(options, values);
  }
  if (rule_for(options) != Rule::product) {
    return std::make_unique<SeriesOperator>(options, values, peak, job);
  }
  // In single precision, a giant component behind tiny entries would never be reached.
  if (options.precision >= 1e-6 && tiny == 0) {
    const auto kernel = HOPDIST_ACTIVE_KERNELS(dense_product_step_single);
    return std::make_unique<ProductOperator<float>>(options, values, kernel, job);
  }
  const auto kernel = HOPDIST_ACTIVE_KERNELS(dense_product_step);
  return std::make_unique<ProductOperator<double>>(options, values, kernel, job);
}

std::unique_ptr<Operator> sparse_operator(const OperatorOptions& options, const Csr& pattern,
                                          const double* values) {
  return std::make_unique<SparseOperator>(options, pattern, values);
}

}  // namespace hopdist
