// Each lane's number of targets, total length and longest length, with no look at single lanes
// until the batch ends.
#pragma once

#include <cstdint>
#include <vector>

#include "search/kernels.hpp"
#include "search/search.hpp"

namespace hopdist::search {

// Calls visit(lane) for each lane that is in `first` but not in `second`.
template <class Visit>
void for_lanes_in_only(const Lanes& first, const Lanes& second, Visit visit) {
  for (int word = 0; word < lane_count / 64; ++word) {
    for (auto bits = first.words[word] & ~second.words[word]; bits != 0; bits &= bits - 1) {
      visit(64 * word + __builtin_ctzll(bits));
    }
  }
}

class LaneSums {
 public:
  void start();

  // Takes in the targets at the next length.
  void add(const Counter& found);

  // Adds a lane's sums to those of its node.
  void finish(const std::vector<std::int32_t>& nodes, Query::Sums sums);

 private:
  // A number for each lane, as in a Counter.
  struct Numbers {
    void add(const Lanes* other, int other_depth);
    void read(std::int64_t* numbers) const;

    Lanes planes[64];
    int depth;
  };

  Numbers reached_, area_;  // The area is the sum, over the lengths so far, of those reached.
  Lanes alive_;             // The lanes that found a target at the last length.
  std::int64_t length_;
  std::int64_t longest_[lane_count];
};

}  // namespace hopdist::search
