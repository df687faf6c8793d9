// Sorting nodes by small keys, in linear time.
#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace hopdist::search {

// A stable counting sort, by keys from 0 to `largest`.
template <class Key>
void sort_by_key(const std::int32_t* nodes, std::size_t count, std::int32_t largest,
                 std::int32_t* sorted, Key key) {
  std::vector<std::int32_t> starts(static_cast<std::size_t>(largest) + 2);
  for (std::size_t i = 0; i < count; ++i) ++starts[key(nodes[i]) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::size_t i = 0; i < count; ++i) sorted[starts[key(nodes[i])]++] = nodes[i];
}

}  // namespace hopdist::search
