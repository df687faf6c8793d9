// Prepares low-rank factors for the kernel in low_rank.cpp.
//
// Rows are put in order of norm, and each target is given the prefix of them that suits the series.
// The series' monomials form a tree: each is its parent times the coordinate on one axis.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "recursion/operator.hpp"

namespace hopdist {
namespace {

template <class Key>
std::vector<std::int32_t> order_by(const std::vector<Key>& keys) {
  std::vector<std::int32_t> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return keys[a] < keys[b]; });
  return order;
}

class LowRankOperator final : public Operator {
 public:
  LowRankOperator(const OperatorOptions& given, int rank, const double* left, const double* right,
                  bool hollow, int terms)
      : Operator(given) {
    matrix_.rank = rank;
    matrix_.left = left;
    matrix_.right = right;
    matrix_.scale = options.scale;
    matrix_.hollow = hollow;
    matrix_.terms = options.closed ? 1 : terms;
    const double bound = std::pow(options.precision * (terms + 1), 1.0 / terms);
    split_rows(options.closed ? 1 : std::min(bound, options.drawn ? drawn_bound : 1));
    list_monomials();
  }

  void write_row(std::int32_t row, double* out, int stride) const override {
    const double* left = coordinates(matrix_.left, row);
    for (std::int32_t j = 0; j < options.types; ++j, out += stride) {
      if (matrix_.hollow && j == row) continue;
      const double* right = coordinates(matrix_.right, j);
      *out = std::min(std::inner_product(left, left + matrix_.rank, right, 0.0), 1.0) *
             options.scale[j];
    }
  }

  void step(const Tile& tile) const override { kernel_(tile, matrix_); }
  Rule rule() const override { return options.closed ? Rule::linear : Rule::hazard; }
  std::size_t scratch_size(int width) const override { return parents_.size() * (width + 1); }

 private:
  const double* coordinates(const double* factor, std::int32_t row) const {
    return factor + static_cast<std::size_t>(row) * matrix_.rank;
  }

  std::vector<double> norms(const double* factor) const {
    std::vector<double> result(options.types);
    for (std::int32_t row = 0; row < options.types; ++row) {
      const double* point = coordinates(factor, row);
      result[row] = std::sqrt(std::inner_product(point, point + matrix_.rank, point, 0.0));
      if (!std::isfinite(result[row])) throw std::invalid_argument("a factor is not finite");
    }
    return result;
  }

  // By Cauchy-Schwarz, an entry is light if the product of its two norms is at most `bound`.
  void split_rows(double bound) {
    const std::vector<double> left = norms(matrix_.left), right = norms(matrix_.right);
    order_ = order_by(left);
    ranks_ = order_by(order_);
    matrix_.peak = 0;
    for (const double norm : right) {
      const auto is_light = [&](std::int32_t row) { return left[row] * norm <= bound; };
      const auto end = std::partition_point(order_.begin(), order_.end(), is_light);
      light_.push_back(static_cast<std::int32_t>(end - order_.begin()));
      if (light_.back() > 0) matrix_.peak = std::max(matrix_.peak, left[end[-1]] * norm);
    }
    visit_ = order_by(light_);
    matrix_.order = order_.data();
    matrix_.ranks = ranks_.data();
    matrix_.light = light_.data();
    matrix_.visit = visit_.data();
  }

  // Each monomial extends one of the degree before by an axis no lower than that one's last.
  void list_monomials() {
    std::vector<int> repeats{0};  // Of the last axis.
    std::vector<double> multinomials{1};
    for (int degree = 1, begin = 0; degree <= matrix_.terms; ++degree) {
      const int end = degree_ends_.back();
      for (int parent = begin; parent < end; ++parent) {
        for (int axis = axes_[parent]; axis < matrix_.rank; ++axis) {
          if (parents_.size() > 1 << 20) throw std::invalid_argument("too many series terms");
          repeats.push_back(axis == axes_[parent] ? repeats[parent] + 1 : 1);
          multinomials.push_back(multinomials[parent] * degree / repeats.back());
          coefficients_.push_back(multinomials.back() / degree);
          parents_.push_back(parent);
          axes_.push_back(axis);
        }
      }
      begin = end;
      degree_ends_.push_back(static_cast<int>(parents_.size()));
    }
    matrix_.degree_ends = degree_ends_.data();
    matrix_.parents = parents_.data();
    matrix_.axes = axes_.data();
    matrix_.coefficients = coefficients_.data();
  }

  Factors matrix_{};
  std::vector<std::int32_t> order_, ranks_, light_, visit_;
  std::vector<int> degree_ends_{1}, parents_{0}, axes_{0};  // These start with the monomial 1.
  std::vector<double> coefficients_{0};
  const Kernel<Factors> kernel_ = HOPDIST_ACTIVE_KERNELS(low_rank_step);
};

}  // namespace

std::unique_ptr<Operator> low_rank_operator(const OperatorOptions& options, int rank,
                                            const double* left, const double* right, bool hollow,
                                            int terms) {
  return std::make_unique<LowRankOperator>(options, rank, left, right, hollow, terms);
}

}  // namespace hopdist
