// Counting the pairs of a tree at each length, in O(n log^2 n) at worst.
//
// The tree is cut into paths, each of which always goes on to the tallest child. All that lies
// under a path's top is then no deeper than the path is long, so the polynomials that count those
// nodes by depth take n terms together. A pair is counted on the path where its two ways up meet:
// by arithmetic if one of them is on the path, and otherwise by multiplying polynomials.
#include "search/forest.hpp"

#include "search/sort.hpp"

namespace hopdist::search {

using std::int32_t;
using std::int64_t;

void Forest::build(const std::vector<int32_t>& parent) {
  height_.assign(parent.size(), 0);
  tallest_.assign(parent.size(), -1);
  for (auto node = static_cast<int32_t>(parent.size()); node-- > 0;) {
    const int32_t up = parent[node];
    if (up >= 0 && height_[node] >= height_[up])
      height_[up] = height_[node] + 1, tallest_[up] = node;
  }
}

void Forest::count(Pacer& pacer, const std::vector<int32_t>& parent, std::vector<int64_t>& pairs) {
  const auto n = static_cast<int32_t>(parent.size());
  std::vector<int32_t> tops;
  slot_.resize(n);
  int32_t slots = 0, highest = 0;
  for (int32_t node = 0; node < n; ++node) {
    if (parent[node] >= 0 && tallest_[parent[node]] == node) {
      slot_[node] = slot_[parent[node]] + 1;
    } else {
      slot_[node] = std::exchange(slots, slots + height_[node] + 1);
      highest = std::max(highest, height_[node]);
      tops.push_back(node);
    }
  }
  std::vector<int32_t> rising(tops.size());
  sort_by_key(tops.data(), tops.size(), highest, rising.data(),
              [&](int32_t node) { return height_[node]; });
  depths_.assign(n, 1);
  side_.assign(n, -1);
  rises_.assign(2 * std::size_t{1} * highest + 3, 0);
  pairs.resize(std::max(pairs.size(), rises_.size()));

  for (const int32_t top : rising) {
    if (height_[top] > 0) count_path(pacer, top, pairs.data());
    pacer.spend(height_[top] + 1);
    if (parent[top] < 0) continue;
    // The paths under one node are joined into the tallest so far.
    const int32_t other = std::exchange(side_[slot_[parent[top]]], top);
    if (other < 0) continue;
    int32_t* const own = &depths_[slot_[top]];
    const Polynomial joined{&depths_[slot_[other]], height_[other] + 1};
    add_product(pacer, {own, height_[top] + 1}, joined, &pairs[2]);
    for (int64_t depth = 0; depth < joined.size; ++depth) own[depth] += joined.terms[depth];
  }
  int64_t level = 0;
  for (std::size_t length = 0; length < rises_.size(); ++length)
    pairs[length] += level += rises_[length];
}

void Forest::count_path(Pacer& pacer, int32_t top, int64_t* pairs) {
  const int32_t size = height_[top] + 1;
  int32_t* const own = &depths_[slot_[top]];
  branches_.clear();
  for (int32_t place = 0; place < size; ++place) {
    if (place > 0) pairs[place] += size - place;
    const int32_t side = side_[slot_[top] + place];
    if (side < 0) continue;
    const Polynomial nodes{&depths_[slot_[side]], height_[side] + 1};
    branches_.push_back({place, nodes});
    for (int64_t depth = 1; depth <= nodes.size; ++depth) {
      // From such a node, the path is met once and then runs both ways.
      const int32_t count = nodes.terms[depth - 1];
      rises_[depth] += count;
      rises_[depth + place + 1] -= count;
      rises_[depth + 1] += count;
      rises_[depth + size - place] -= count;
      own[place + depth] += count;
    }
  }
  count_between(pacer, branches_.data(), branches_.data() + branches_.size(), pairs);
}

// Counts the pairs of nodes in different branches: across the middle, and then on either side.
void Forest::count_between(Pacer& pacer, const Branch* first, const Branch* last, int64_t* pairs) {
  if (last - first < 2) return;
  const Branch* const middle = first + (last - first) / 2;
  const auto collect = [&](const Branch* from, const Branch* to, int32_t origin,
                           std::vector<int32_t>& terms) {
    terms.clear();
    for (; from < to; ++from) {
      const int64_t shift = std::abs(from->place - origin), size = from->nodes.size;
      terms.resize(std::max<std::size_t>(terms.size(), shift + size));
      for (int64_t i = 0; i < size; ++i) terms[shift + i] += from->nodes.terms[i];
      pacer.spend(size);
    }
    return Polynomial{terms.data(), static_cast<int64_t>(terms.size())};
  };
  const int32_t above = middle[-1].place, under = middle->place;
  add_product(pacer, collect(first, middle, above, upper_), collect(middle, last, under, lower_),
              pairs + 2 + (under - above));
  count_between(pacer, first, middle, pairs);
  count_between(pacer, middle, last, pairs);
}

}  // namespace hopdist::search
