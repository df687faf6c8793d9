// Building a k-d tree in O(n log n): each cell is halved at the median of its widest axis.
//
// The points move from one of two copies to the other at each level, so that a cell's points are
// always consecutive. The top levels are built one by one, and the subtrees below them in parallel.
#include "thinning/kd_tree.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "runtime/buffer.hpp"

namespace hopdist::thinning {

KdTree::KdTree(Job& job, Points points, double leaf_size) : dimension_(points.dimension) {
  int depth = 0;
  for (; leaves_ * leaf_size < points.n; leaves_ *= 2) ++depth;
  ranges_.resize(2 * leaves_);
  ranges_[1] = {0, points.n};
  boxes_ = make_buffer<double>(4 * leaves_ * dimension_);
  Layout spare;
  for (Layout* layout : {&sorted_, &spare}) {
    layout->points = make_buffer<double>(points.n * dimension_);
    layout->nodes = make_buffer<std::int32_t>(points.n);
  }
  std::copy(points[0], points[points.n], sorted_.points.get());
  std::iota(sorted_.nodes.get(), sorted_.nodes.get() + points.n, 0);
  const auto keys = make_buffer<Key>(points.n);

  const int top = std::min(depth, 6);
  for (int level = 0; level <= top; ++level) {
    const std::int64_t cells = std::int64_t{1} << level;
    const int levels = level < top ? 1 : depth - top + 1;
    parallel_for(job, cells, [&](std::int64_t index, int) {
      build(job, cells + index, levels, sorted_, spare, keys.get());
    });
    if (level < top || (depth - top) % 2 == 1) std::swap(sorted_, spare);
  }
}

// Finds a cell's box, halves the cell unless it is a leaf, and so on for `levels` levels.
void KdTree::build(Job& job, std::int64_t cell, int levels, Layout& from, Layout& to, Key* keys) {
  const auto [begin, end] = ranges_[cell];
  const std::int64_t dimension = dimension_;
  const double* const points = from.points.get();
  if (end - begin > 1024) job.check();
  double *const lows = boxes_.get() + 2 * cell * dimension, *const highs = lows + dimension;
  std::int64_t widest = 0;
  for (std::int64_t axis = 0; axis < dimension; ++axis) {
    double least = std::numeric_limits<double>::infinity(), most = -least;
    for (std::int64_t i = begin; i < end; ++i) {
      least = std::min(least, points[i * dimension + axis]);
      most = std::max(most, points[i * dimension + axis]);
    }
    lows[axis] = least;
    highs[axis] = most;
    if (most - least > highs[widest] - lows[widest]) widest = axis;
  }
  if (is_leaf(cell)) return;

  const std::int32_t middle = begin + (end - begin) / 2;
  for (std::int32_t i = begin; i < end; ++i) keys[i] = {points[i * dimension + widest], i};
  std::nth_element(keys + begin, keys + middle, keys + end,
                   [](const Key& a, const Key& b) { return a.value < b.value; });
  for (std::int32_t i = begin; i < end; ++i) {
    const std::int32_t source = keys[i].position;
    for (std::int64_t axis = 0; axis < dimension; ++axis) {
      to.points[i * dimension + axis] = points[source * dimension + axis];
    }
    to.nodes[i] = from.nodes[source];
  }
  ranges_[2 * cell] = {begin, middle};
  ranges_[2 * cell + 1] = {middle, end};
  if (levels == 1) return;
  build(job, 2 * cell, levels - 1, to, from, keys);
  build(job, 2 * cell + 1, levels - 1, to, from, keys);
}

}  // namespace hopdist::thinning
