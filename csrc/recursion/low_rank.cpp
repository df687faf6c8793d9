// One length on a matrix given by nonnegative factors, in O(types) a source.
//
// In the series for -log(1 - p P), the power (left . right)^m is a sum over monomials of the two
// rows, so the sum over the frontier is made once for all targets. The series suits only small
// entries. With the rows in order of norm those are a prefix for each target, so targets are
// visited as the running sums reach their prefix, and take their few large entries directly.
#include "recursion/advance.hpp"

namespace hopdist::HOPDIST_ISA {
namespace {

// The tile has min_lanes lanes.
constexpr int vectors = min_lanes / width;

class Sweep {
 public:
  Sweep(const Tile& tile, const Factors& matrix)
      : tile_(tile),
        matrix_(matrix),
        terms_(terms_needed()),
        features_(matrix.degree_ends[terms_]),
        sums_(reinterpret_cast<Vec*>(tile.scratch)),
        monomials_(tile.scratch + features_ * min_lanes) {
    for (int f = 0; f < features_ * vectors; ++f) sums_[f] = Vec{};
    monomials_[0] = 1;
  }

  void add_row(std::int32_t row) {
    expand(coordinates(matrix_.left, row), 1);
    for (int v = 0; v < vectors; ++v) {
      const Vec p = frontier(row, v);
      Vec power = splat(tile_.counts[row]);
      for (int degree = 1, f = 1; degree <= terms_; ++degree) {
        power *= p;
        for (; f < matrix_.degree_ends[degree]; ++f)
          sums_[f * vectors + v] += power * monomials_[f];
      }
    }
  }

  // The rows before `added` in the order of norms are in the sums.
  void visit(std::int32_t target, std::int32_t added, bool own_row_added) {
    expand(coordinates(matrix_.right, target), matrix_.scale[target]);
    Vec totals[vectors] = {};
    for (int f = 1; f < features_; ++f) {
      const double weight = matrix_.coefficients[f] * monomials_[f];
      for (int v = 0; v < vectors; ++v) totals[v] += sums_[f * vectors + v] * weight;
    }
    if (matrix_.hollow && own_row_added) {
      const double value = entry(target, target);
      for (int v = 0; v < vectors; ++v) {
        const Vec own = series(frontier(target, v) * value);
        totals[v] = larger(totals[v] - own, Vec{});
      }
    }
    for (std::int32_t rank = added; rank < tile_.end; ++rank) {
      const std::int32_t row = matrix_.order[rank];
      const double count = tile_.counts[row] - (matrix_.hollow && row == target);
      const double value = entry(row, target);
      for (int v = 0; v < vectors; ++v) {
        const Vec y = frontier(row, v) * value;
        totals[v] += count * (tile_.rule == Rule::linear ? y : node_hazard(tile_, y));
      }
    }
    for (int v = 0; v < vectors; ++v) advance_by_sum(tile_, target, v * width, totals[v]);
  }

 private:
  int terms_needed() const {
    if (tile_.rule == Rule::linear) return 1;
    Vec peak{};
    for (std::size_t at = 0; at < offset(tile_, tile_.end); at += width) {
      peak = larger(peak, load(tile_.frontier + at));
    }
    return series_terms(largest(peak) * matrix_.peak, tile_.precision, matrix_.terms);
  }

  Vec frontier(std::int32_t row, int vector) const {
    return load(tile_.frontier + offset(tile_, row, vector * width));
  }

  const double* coordinates(const double* factor, std::int32_t row) const {
    return factor + static_cast<std::size_t>(row) * matrix_.rank;
  }

  void expand(const double* point, double scale) {
    if (matrix_.rank == 1) {  // Keeps the chain of products out of memory.
      double power = 1;
      for (int f = 1; f < features_; ++f) monomials_[f] = power *= point[0] * scale;
      return;
    }
    for (int f = 1; f < features_; ++f) {
      monomials_[f] = monomials_[matrix_.parents[f]] * (point[matrix_.axes[f]] * scale);
    }
  }

  double entry(std::int32_t row, std::int32_t target) const {
    const double *left = coordinates(matrix_.left, row),
                 *right = coordinates(matrix_.right, target);
    double sum = 0;
    for (int axis = 0; axis < matrix_.rank; ++axis) sum += left[axis] * right[axis];
    return (sum < 1 ? sum : 1) * matrix_.scale[target];
  }

  Vec series(Vec y) const {
    Vec sum{};
    for (int term = terms_; term > 0; --term) {
      // The first monomial of a degree is a pure power, whose coefficient is 1 / degree.
      sum = y * (sum + matrix_.coefficients[matrix_.degree_ends[term - 1]]);
    }
    return sum;
  }

  const Tile& tile_;
  const Factors& matrix_;
  const int terms_, features_;
  Vec* const sums_;
  double* const monomials_;
};

void step(const Tile& tile, const Factors& matrix) {
  Sweep sweep(tile, matrix);
  std::int32_t added = 0;
  std::int64_t work = 0;
  const auto spend = [&](std::int64_t amount) {
    if ((work += amount) < 16384) return;
    work = 0;
    tile.poll(tile.context);
  };
  for (std::int32_t turn = 0; turn < tile.end; ++turn) {
    const std::int32_t target = matrix.visit[turn];
    for (; added < matrix.light[target]; spend(1)) sweep.add_row(matrix.order[added++]);
    sweep.visit(target, added, matrix.ranks[target] < added);
    spend(1 + tile.end - added);
  }
}

}  // namespace

extern const Kernel<Factors> low_rank_step = step;

}  // namespace hopdist::HOPDIST_ISA
