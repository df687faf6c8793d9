// Independent trials of one probability on a rectangle of node pairs, in time O(1 + successes).
//
// The cells are read row by row. The gap to the next success is geometric, so it is drawn as a
// scaled exponential variate, rounded down (Batagelj and Brandes).
#pragma once

#include <cmath>
#include <cstdint>

#include "sampling/exponential.hpp"

namespace hopdist::sampling {

struct Range {
  std::int32_t begin, end;
  std::int64_t size() const { return end - begin; }
};

// Calls visit(row, column) for each success, in order. A probability above 1 counts as 1.
template <class Visit>
[[gnu::always_inline]] inline void draw_rectangle(Random& random, Range rows, Range columns,
                                                  double probability, Visit&& visit) {
  const std::int64_t width = columns.size(), area = rows.size() * width;
  if (area <= 0 || !(probability > 0)) return;
  double wait = exponential(random);
  // Since -log(1 - p) <= p / (1 - p), most empty rectangles need no logarithm.
  if (wait * (1 - probability) > area * probability) return;
  const double scale = probability < 1 ? -1 / std::log1p(-probability) : 0;
  const double per_row = 1.0 / width;
  for (std::int64_t cell = 0;; ++cell, wait = exponential(random)) {
    const double gap = wait * scale;
    if (!(gap < 0x1p62)) return;
    cell += static_cast<std::int64_t>(gap);
    if (cell >= area) return;
    // Faster than integer division, and at most one row out.
    auto row = static_cast<std::int64_t>(cell * per_row);
    std::int64_t column = cell - row * width;
    if (__builtin_expect(column < 0 || column >= width, 0)) {
      row = cell / width;
      column = cell % width;
    }
    visit(static_cast<std::int32_t>(rows.begin + row),
          static_cast<std::int32_t>(columns.begin + column));
  }
}

}  // namespace hopdist::sampling
