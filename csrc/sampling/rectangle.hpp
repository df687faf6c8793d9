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
// address(column) is what the visit will read, and is prefetched some successes earlier.
template <class Address, class Visit>
[[gnu::always_inline]] inline void draw_rectangle(Random& random, Range rows, Range columns,
                                                  double probability, Address&& address,
                                                  Visit&& visit) {
  const std::int64_t width = columns.size(), area = rows.size() * width;
  if (area <= 0 || !(probability > 0)) return;
  double wait = exponential(random);
  // Since -log(1 - p) <= p / (1 - p), most empty rectangles need no logarithm.
  if (wait * (1 - probability) > area * probability) return;
  const double scale = probability < 1 ? -1 / std::log1p(-probability) : 0;
  const double per_row = 1.0 / width;
  constexpr int burst = 64;
  std::int32_t found_rows[burst], found_columns[burst];
  std::int64_t cell = 0;
  for (int count = burst; count == burst;) {
    for (count = 0; count < burst; ++count, ++cell, wait = exponential(random)) {
      const double gap = wait * scale;
      if (!(gap < 0x1p62)) break;
      cell += static_cast<std::int64_t>(gap);
      if (cell >= area) break;
      // Faster than integer division, and seldom a row out.
      auto row = static_cast<std::int64_t>(cell * per_row);
      std::int64_t column = cell - row * width;
      if (__builtin_expect(column < 0 || column >= width, 0)) {
        row = cell / width;
        column = cell % width;
      }
      found_rows[count] = static_cast<std::int32_t>(rows.begin + row);
      found_columns[count] = static_cast<std::int32_t>(columns.begin + column);
      __builtin_prefetch(address(found_columns[count]));
    }
    for (int i = 0; i < count; ++i) visit(found_rows[i], found_columns[i]);
  }
}

}  // namespace hopdist::sampling
