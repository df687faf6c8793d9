// Trials on all pairs of nodes that lie in consecutive blocks, one probability to a pair of blocks.
//
// The rows are cut into pieces of about equal expected work, which depend on the input alone. Each
// piece draws a rectangle or a few for each pair of blocks that it meets, so the whole costs
// O(blocks² + successes). A rectangle may cover the diagonal; the caller drops what is_pair()
// denies.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "runtime/job.hpp"
#include "sampling/rectangle.hpp"

namespace hopdist::sampling {

// The number of trials or successes that one piece of work aims at.
constexpr std::int64_t piece_work = 1 << 15;

// Whether a cell stands for a pair of nodes. Those of an undirected graph lie above the diagonal.
inline bool is_pair(std::int32_t row, std::int32_t column, bool directed) {
  return (row < column) | (directed & (row > column));
}

template <class Probability>
class BlockTrials {
 public:
  // Block b runs from starts[b] up to starts[b + 1]; probability(a, b) is at most 1.
  BlockTrials(Job& job, std::vector<std::int32_t> starts, bool directed, Probability probability)
      : starts_(std::move(starts)), directed_(directed), probability_(std::move(probability)) {
    double room = piece_work;
    for (int a = 0; a < blocks(); ++a) {
      if (block(a).size() == 0) continue;
      if (blocks() > 64) job.check();
      double degree = 0;
      for (int b = directed ? 0 : a; b < blocks(); ++b) {
        degree += block(b).size() * probability_(a, b) * (directed || a != b ? 1 : 0.5);
      }
      if (!(degree > 0)) degree = 0;
      expected_ += degree * block(a).size();
      room -= blocks();
      std::int32_t row = starts_[a];
      while (degree * (starts_[a + 1] - row) > room) {
        row += room < degree || room <= 0 ? 1 : static_cast<std::int32_t>(room / degree);
        cuts_.push_back(row);
        room = piece_work;
      }
      room -= degree * (starts_[a + 1] - row);
    }
    if (cuts_.back() < starts_.back()) cuts_.push_back(starts_.back());
  }

  std::int64_t pieces() const { return static_cast<std::int64_t>(cuts_.size()) - 1; }
  double expected() const { return expected_; }

  // Calls visit(row, column, a, b) for each success in a piece. Each row meets its columns
  // in rising order, and each column its rows. `address` is as in draw_rectangle().
  template <class Address, class Visit>
  [[gnu::always_inline]] void draw(std::int64_t piece, Random& random, Address&& address,
                                   Visit&& visit) const {
    const std::int32_t first = cuts_[piece], last = cuts_[piece + 1];
    const auto after = std::upper_bound(starts_.begin(), starts_.end(), first);
    for (int a = static_cast<int>(after - starts_.begin()) - 1; starts_[a] < last; ++a) {
      const Range rows{std::max(first, starts_[a]), std::min(last, starts_[a + 1])};
      if (rows.size() == 0) continue;
      for (int b = directed_ ? 0 : a; b < blocks(); ++b) {
        const double probability = probability_(a, b);
        // A triangle is covered by a staircase, so that few successes fall below the diagonal.
        const bool triangle = !directed_ && a == b;
        const std::int64_t step = triangle ? block(b).size() / 8 + 16 : rows.size();
        for (Range strip{0, rows.begin}; strip.end < rows.end;) {
          strip = {strip.end,
                   static_cast<std::int32_t>(std::min<std::int64_t>(rows.end, strip.end + step))};
          const Range columns{triangle ? strip.begin + 1 : starts_[b], starts_[b + 1]};
          draw_rectangle(random, strip, columns, probability, address,
                         [&](std::int32_t row, std::int32_t column) { visit(row, column, a, b); });
        }
      }
    }
  }

 private:
  int blocks() const { return static_cast<int>(starts_.size()) - 1; }
  Range block(int b) const { return {starts_[b], starts_[b + 1]}; }

  std::vector<std::int32_t> starts_;
  bool directed_;
  Probability probability_;
  std::vector<std::int32_t> cuts_{0};
  double expected_ = 0;
};

}  // namespace hopdist::sampling
