// The Laplace transform of W, for every source at once.
//
// From a small seed, q <- 1 - exp(-M q) and y <- M y trace the curve q = 1 - E exp(-y W), where
// M = P c. No eigenvector is needed, so periodic and reducible models are no special case. A step
// multiplies y by the growth rate, and the lanes fill that gap with seeds of several sizes. The
// slope dq / dlog y is carried along, so that a cubic gives the curve at fixed points.
#include "recursion/growth.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/buffer.hpp"

namespace hopdist {
namespace {

constexpr double seed_share = 1e-4;
constexpr std::int64_t most_steps = 4'000'000;

struct Point {
  double y, q, slope;  // Each over the chance not to die out.
};

// One source's curve, which takes points in rising order and skips any others.
class Curve {
 public:
  bool done() const { return filled_ == transform_size; }
  bool is_due(double y) const { return y >= points_[filled_]; }

  void add(const Point& point, Transform& out) {
    if (!(point.y > last_.y)) return;
    if (!done() && is_due(point.y)) fill(point, out);
    last_ = point;
  }

  // Only a model next to its threshold is left unfinished, and there W is exponential.
  void finish(Transform& out) {
    for (; !done(); ++filled_) out[filled_] = points_[filled_] / (1 + points_[filled_]);
  }

 private:
  // The cubic is for the ratio to the transform of a constant, which varies less.
  static Point as_ratio(const Point& point) {
    const double constant = -std::expm1(-point.y), ratio = point.q / constant;
    return {std::log(point.y), ratio, (point.slope - ratio * point.y * (1 - constant)) / constant};
  }

  void fill(const Point& point, Transform& out) {
    const Point a = as_ratio(last_), b = as_ratio(point);
    const double span = b.y - a.y;
    for (; !done() && is_due(point.y); ++filled_) {
      const double y = points_[filled_], t = span > 0 ? (std::log(y) - a.y) / span : 1, u = 1 - t;
      const double ratio = u * u * ((1 + 2 * t) * a.q + t * span * a.slope) +
                           t * t * ((1 + 2 * u) * b.q - u * span * b.slope);
      out[filled_] = std::clamp(ratio, 1e-12, 1.0) * -std::expm1(-y);
    }
  }

  const double* points_ = transform_points().data();
  Point last_{1e-12, 1e-12, 1e-12};
  int filled_ = 0;
};

// q and its slope as [type][lane]. The last lane of q holds y, for the largest seed.
class Tracer {
 public:
  Tracer(const Operator& matrix, const double* on, Job& job)
      : matrix_(matrix),
        types_(matrix.options.types),
        size_(static_cast<std::size_t>(types_) * min_lanes),
        arrays_(make_buffer<double>(3 * size_ + matrix.scratch_size(min_lanes))),
        q_(arrays_.get()),
        slopes_(q_ + size_),
        spare_(slopes_ + size_) {
    std::fill_n(q_, 3 * size_, 0.0);
    tile_.rule = Rule::linear;
    tile_.sums_only = true;
    tile_.lanes = min_lanes;
    tile_.end = types_;
    tile_.counts = matrix.options.counts;
    tile_.scratch = spare_ + size_;
    tile_.poll = [](void* context) { static_cast<Job*>(context)->check(); };
    tile_.context = &job;
    seed(on);
  }

  void step() {
    multiply(q_);
    multiply(slopes_);
    saturate_({size_, q_, slopes_});
  }

  Point point(std::int64_t type, int lane, double on) const {
    const std::size_t at = type * min_lanes;
    return {q_[at + growth_values] * sizes_[lane] / on, q_[at + lane] / on,
            slopes_[at + lane] / on};
  }

 private:
  void multiply(double*& array) {
    tile_.frontier = array;
    tile_.next = spare_;
    matrix_.step(tile_);
    std::swap(array, spare_);
  }

  double total(const double* array) const {
    double sum = 0;
    for (std::int32_t j = 0; j < types_; ++j) sum += tile_.counts[j] * array[j * min_lanes];
    return sum;
  }

  // The geometric mean of a vector and its image grows evenly, even in a bipartite model.
  void seed(const double* on) {
    for (std::int32_t j = 0; j < types_; ++j) slopes_[j * min_lanes] = on[j];
    multiply(slopes_);
    const double before = total(slopes_);
    double peak = 1e-300;
    for (std::int32_t j = 0; j < types_; ++j) {
      if (!(on[j] > 0)) continue;
      const double ratio = q_[j * min_lanes] = std::sqrt(slopes_[j * min_lanes] / on[j]);
      if (tile_.counts[j] > 0) peak = std::max(peak, ratio);
    }
    multiply(slopes_);
    multiply(slopes_);
    const double rate = before > 0 ? std::max(std::sqrt(total(slopes_) / before), 1.0) : 1;
    for (int lane = 0; lane < growth_values; ++lane) {
      sizes_[lane] = std::pow(rate, (lane + 1.0) / growth_values - 1);
    }
    for (std::int32_t j = 0; j < types_; ++j) {
      const std::size_t at = static_cast<std::size_t>(j) * min_lanes;
      const double y = q_[at + growth_values] = seed_share * on[j] * q_[at] / peak;
      for (int lane = 0; lane < growth_values; ++lane) {
        q_[at + lane] = slopes_[at + lane] = y * sizes_[lane];
      }
    }
  }

  const Operator& matrix_;
  const std::int32_t types_;
  const std::size_t size_;
  const Buffer<double> arrays_;
  double *q_, *slopes_, *spare_;
  Tile tile_{};
  double sizes_[growth_values];
  const Saturate saturate_ = HOPDIST_ACTIVE_KERNELS(saturate);
};

}  // namespace

const Transform& transform_points() {
  static const Transform points = [] {
    Transform result;
    for (int m = 0; m < transform_size; ++m) {
      const int beyond = std::max(m - 14, 0);
      result[m] = std::exp(-6.5 + 0.7 * m + 0.06 * beyond * beyond);
    }
    return result;
  }();
  return points;
}

std::vector<Transform> growth_transforms(const Operator& reversed, const double* on,
                                         const std::int64_t* sources, const double* weights,
                                         std::int64_t count, Job& job) {
  std::vector<Transform> transforms(count);
  std::vector<Curve> curves(count);
  Tracer tracer(reversed, on, job);
  bool open = true;
  for (std::int64_t step = 0; open && step < most_steps; ++step) {
    job.check();
    tracer.step();
    open = false;
    for (std::int64_t i = 0; i < count; ++i) {
      const double chance = on[sources[i]];
      if (curves[i].done() || !(weights[i] > 0 && chance > 1e-280)) continue;
      const Point top = tracer.point(sources[i], growth_values - 1, chance);
      if (curves[i].is_due(top.y)) {
        for (int lane = 0; lane < growth_values - 1; ++lane) {
          curves[i].add(tracer.point(sources[i], lane, chance), transforms[i]);
        }
      }
      curves[i].add(top, transforms[i]);
      open |= !curves[i].done();
    }
  }
  for (std::int64_t i = 0; i < count; ++i) curves[i].finish(transforms[i]);
  return transforms;
}

}  // namespace hopdist
