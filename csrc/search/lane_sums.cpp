// A target at length d is among those reached at each length from d to the last, L. So the lengths
// add up to (L + 1) times the targets, less the sum of those numbers: two bit-sliced sums a step.
#include "search/lane_sums.hpp"

#include <algorithm>
#include <array>

namespace hopdist::search {
namespace {

using std::int64_t;
using std::uint64_t;

constexpr int words = lane_count / 64;

// Each bit of a byte, as a byte.
constexpr auto spread = [] {
  std::array<uint64_t, 256> table{};
  for (int byte = 1; byte < 256; ++byte) table[byte] = table[byte >> 1] << 8 | (byte & 1);
  return table;
}();

}  // namespace

void LaneSums::Numbers::add(const Lanes* other, int other_depth) {
  for (; depth < other_depth; ++depth) planes[depth] = Lanes{};
  Lanes carry{};
  for (int plane = 0; plane < depth; ++plane) {
    const Lanes b = plane < other_depth ? other[plane] : Lanes{};
    for (int i = 0; i < words; ++i) {
      const uint64_t a = planes[plane].words[i], either = a ^ b.words[i];
      planes[plane].words[i] = either ^ carry.words[i];
      carry.words[i] = (a & b.words[i]) | (either & carry.words[i]);
    }
  }
  uint64_t any = 0;
  for (const uint64_t word : carry.words) any |= word;
  if (any != 0) planes[depth++] = carry;
}

// Eight planes of eight lanes at a time.
void LaneSums::Numbers::read(int64_t* numbers) const {
  std::fill_n(numbers, lane_count, 0);
  for (int first = 0; first < depth; first += 8) {
    for (int lane = 0; lane < lane_count; lane += 8) {
      uint64_t bytes = 0;
      for (int plane = first; plane < std::min(first + 8, depth); ++plane) {
        bytes |= spread[planes[plane].words[lane / 64] >> lane % 64 & 255] << (plane - first);
      }
      for (int i = 0; i < 8; ++i) numbers[lane + i] |= (bytes >> 8 * i & 255) << first;
    }
  }
}

void LaneSums::start() {
  reached_.depth = area_.depth = 0;
  alive_ = Lanes{};
  length_ = 0;
  std::fill_n(longest_, lane_count, 0);
}

void LaneSums::add(const Counter& found) {
  const int depth = found.bound ? 64 - __builtin_clzll(found.bound) : 0;
  Lanes alive{};
  for (int plane = 0; plane < depth; ++plane) {
    for (int i = 0; i < words; ++i) alive.words[i] |= found.planes[plane].words[i];
  }
  for_lanes_in_only(alive_, alive, [this](int lane) { longest_[lane] = length_; });
  alive_ = alive;
  ++length_;
  reached_.add(found.planes, depth);
  area_.add(reached_.planes, reached_.depth);
}

void LaneSums::finish(const std::vector<std::int32_t>& nodes, Query::Sums sums) {
  for_lanes_in_only(alive_, Lanes{}, [this](int lane) { longest_[lane] = length_; });
  int64_t reached[lane_count], area[lane_count];
  reached_.read(reached);
  area_.read(area);
  for (std::size_t lane = 0; lane < nodes.size(); ++lane) {
    const std::int32_t node = nodes[lane];
    sums.reached[node] += reached[lane];
    sums.total[node] += (length_ + 1) * reached[lane] - area[lane];
    if (sums.longest) sums.longest[node] = std::max(sums.longest[node], longest_[lane]);
  }
}

}  // namespace hopdist::search
