// A few values and weights whose Laplace transform is that of W, by least squares.
//
// The unknowns are their logarithms, so both stay positive. Levenberg-Marquardt steps start from a
// log-normal law. The damping follows the residual, and the number of steps is fixed: nothing is
// ever accepted or rejected, so the rule is a smooth function of the transform.
#include <algorithm>
#include <cmath>

#include "recursion/growth.hpp"

namespace hopdist {
namespace {

constexpr int unknowns = 2 * growth_values;
constexpr int steps = 10;
constexpr double mean_emphasis = 0.1;

using Row = std::array<double, unknowns + 2>;  // Derivatives, the residual, and padding.

// Normal equations, with the residual as one more column.
class LeastSquares {
 public:
  void add(const Row& row) {
    for (int i = 0; i <= unknowns; ++i) {
      for (int j = i & ~1; j < unknowns + 2; ++j) sums_[i][j] += row[i] * row[j];
    }
  }

  // No step is longer than 1 / (2 sqrt(caution)).
  Row damped_step(double caution) {
    const double damping = caution * sums_[unknowns][unknowns] + 1e-9;
    for (int i = 0; i < unknowns; ++i) {
      const double inverse = sums_[i][i] = 1 / (sums_[i][i] + damping);
      for (int below = i + 1; below < unknowns; ++below) {
        const double factor = sums_[i][below] * inverse;
        for (int j = below; j <= unknowns; ++j) sums_[below][j] -= factor * sums_[i][j];
      }
    }
    Row step{};
    for (int i = unknowns; i-- > 0;) {
      double rest = sums_[i][unknowns];
      for (int j = i + 1; j < unknowns; ++j) rest -= sums_[i][j] * step[j];
      step[i] = rest * sums_[i][i];
    }
    return step;
  }

 private:
  std::array<Row, unknowns + 1> sums_{};
};

double mean_of(const GrowthRule& rule) {
  double mean = 0;
  for (int k = 0; k < growth_values; ++k) mean += rule.weights[k] * rule.values[k];
  return mean;
}

void normalise(GrowthRule& rule) {
  double total = 0;
  for (const double weight : rule.weights) total += weight;
  for (double& weight : rule.weights) weight /= total;
  const double mean = mean_of(rule);
  for (double& value : rule.values) value /= mean;
}

// The area between the transform and that of a constant, over log y, is -E log W.
GrowthRule first_guess(const Transform& transform) {
  const Transform& y = transform_points();
  static const auto widths_and_constant = [&] {
    std::array<Transform, 2> result{};
    for (int m = 1; m + 1 < transform_size; ++m) {
      result[0][m] = std::log(y[m + 1] / y[m - 1]) / 2;
      result[1][m] = -std::expm1(-y[m]);
    }
    return result;
  }();
  const auto& [widths, constant] = widths_and_constant;
  double area = 0;
  for (int m = 0; m < transform_size; ++m) area += widths[m] * (constant[m] - transform[m]);
  const double spread = std::sqrt(2 * std::max(area, 0.0) + 1e-12);
  GrowthRule rule{{-4, -2.6, -1.45, -0.45, 0.45, 1.3, 2.2},
                  {0.003, 0.025, 0.13, 0.32, 0.33, 0.16, 0.032}};
  for (double& value : rule.values) value = std::exp(spread * value);
  normalise(rule);
  return rule;
}

}  // namespace

GrowthRule fit_rule(const Transform& transform) {
  const Transform& y = transform_points();
  const auto saturate = HOPDIST_ACTIVE_KERNELS(saturate);
  GrowthRule rule = first_guess(transform);
  for (int round = 0; round < steps; ++round) {
    alignas(64) double hits[transform_size * min_lanes] = {}, slopes[transform_size * min_lanes];
    for (int m = 0; m < transform_size; ++m) {
      for (int k = 0; k < growth_values; ++k) hits[m * min_lanes + k] = y[m] * rule.values[k];
    }
    std::copy(std::begin(hits), std::end(hits), slopes);
    saturate({std::size(hits), hits, slopes});
    LeastSquares system;
    for (int m = 0; m < transform_size; ++m) {
      Row row{};
      row[unknowns] = transform[m];
      for (int k = 0; k < growth_values; ++k) {
        row[k] = rule.weights[k] * slopes[m * min_lanes + k];
        row[unknowns] -= row[growth_values + k] = rule.weights[k] * hits[m * min_lanes + k];
      }
      system.add(row);
    }
    Row mean_row{}, total_row{};
    const double mean = mean_of(rule);
    mean_row[unknowns] = -mean_emphasis * std::log(mean);
    total_row[unknowns] = 1;
    for (int k = 0; k < growth_values; ++k) {
      mean_row[k] = mean_row[growth_values + k] =
          mean_emphasis * rule.weights[k] * rule.values[k] / mean;
      total_row[unknowns] -= total_row[growth_values + k] = rule.weights[k];
    }
    system.add(mean_row);
    system.add(total_row);
    const Row step = system.damped_step(0.1);
    for (int k = 0; k < growth_values; ++k) {
      rule.values[k] *= std::exp(step[k]);
      rule.weights[k] *= std::exp(step[growth_values + k]);
    }
  }
  normalise(rule);
  return rule;
}

}  // namespace hopdist
