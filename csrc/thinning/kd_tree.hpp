// A balanced k-d tree. Cell 1 is the root, and the halves of cell c are 2c and 2c + 1.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/buffer.hpp"
#include "sampling/rectangle.hpp"
#include "thinning/thinning.hpp"

namespace hopdist::thinning {

class KdTree {
 public:
  // All leaves lie at one depth, the least at which they hold at most `leaf_size` (2 or more)
  // points.
  KdTree(Job& job, Points points, double leaf_size);

  bool is_leaf(std::int64_t cell) const { return cell >= leaves_; }
  sampling::Range positions(std::int64_t cell) const { return ranges_[cell]; }
  // The corners of the least box round a cell's points.
  const double* low(std::int64_t cell) const { return boxes_.get() + 2 * cell * dimension_; }
  const double* high(std::int64_t cell) const { return low(cell) + dimension_; }

  const double* point(std::int64_t position) const {
    return sorted_.points.get() + position * dimension_;
  }
  std::int32_t node(std::int64_t position) const { return sorted_.nodes[position]; }

 private:
  struct Layout {
    Buffer<double> points;
    Buffer<std::int32_t> nodes;
  };
  struct Key {
    double value;
    std::int32_t position;
  };

  void build(Job& job, std::int64_t cell, int levels, Layout& from, Layout& to, Key* keys);

  std::int64_t dimension_, leaves_ = 1;
  std::vector<sampling::Range> ranges_;
  Buffer<double> boxes_;
  Layout sorted_;
};

}  // namespace hopdist::thinning
