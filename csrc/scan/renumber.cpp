// Replaces node ids by their ranks, in memory that depends on how many there are, not how large.
//
// Ids that lie close together are marked in a bitmap, where a rank is a running count plus one
// popcount. Scattered ids go through a hash table, and only the distinct ones are sorted.
#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "scan/scan.hpp"

namespace hopdist::scan {
namespace {

constexpr std::int64_t slice = 1 << 16;

template <class Body>
void for_slices(Job& job, std::int64_t count, Body&& body) {
  parallel_for(job, (count + slice - 1) / slice, [&](std::int64_t i, int worker) {
    body(i * slice, std::min(count, (i + 1) * slice), worker);
  });
}

void add_name(std::vector<std::int64_t>& names, std::int64_t id) {
  if (names.size() >= std::numeric_limits<std::int32_t>::max() - 1) {
    throw std::length_error("a graph can have at most 2147483646 nodes");
  }
  names.push_back(id);
}

// The baseline instruction set has no popcount, and this is quicker than the library call.
int ones(std::uint64_t x) {
  x -= (x >> 1) & 0x5555555555555555;
  x = (x & 0x3333333333333333) + ((x >> 2) & 0x3333333333333333);
  return static_cast<int>((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56);
}

void rank_by_bitmap(Job& job, const std::int64_t* ids, std::int64_t words, Numbering& result) {
  const std::int64_t count = result.codes.size;
  std::vector<std::uint64_t> seen(words);
  for (std::int64_t i = 0; i < count; ++i) {
    if (i % slice == 0) job.check();
    seen[ids[i] >> 6] |= std::uint64_t{1} << (ids[i] & 63);
  }
  std::vector<std::int32_t> before(words);
  for (std::int64_t word = 0; word < words; ++word) {
    if (word % slice == 0) job.check();
    before[word] = static_cast<std::int32_t>(result.names.size());
    for (std::uint64_t bits = seen[word]; bits; bits &= bits - 1) {
      add_name(result.names, 64 * word + __builtin_ctzll(bits));
    }
  }
  std::int32_t* codes = result.codes.data.get();
  for_slices(job, count, [&](std::int64_t first, std::int64_t last, int) {
    for (std::int64_t i = first; i < last; ++i) {
      const std::uint64_t lower = (std::uint64_t{1} << (ids[i] & 63)) - 1;
      codes[i] = before[ids[i] >> 6] + ones(seen[ids[i] >> 6] & lower);
    }
  });
}

// Numbers ids in the order in which they are first seen. Open addressing, at most half full.
class IdTable {
 public:
  explicit IdTable(std::vector<std::int64_t>& names) : names_(names), slots_(1024) {}

  void prefetch(std::int64_t id) const { __builtin_prefetch(&slots_[home(id)]); }

  std::int32_t number(Job& job, std::int64_t id) {
    Slot& slot = find(id);
    if (slot.number >= 0) return slot.number;
    const auto fresh = static_cast<std::int32_t>(names_.size());
    add_name(names_, id);
    slot = {id, fresh};
    if (2 * names_.size() > slots_.size()) {
      slots_.assign(2 * slots_.size(), Slot{});
      for (std::int32_t i = 0; i <= fresh; ++i) {
        if (i % slice == 0) job.check();
        find(names_[i]) = {names_[i], i};
      }
    }
    return fresh;
  }

 private:
  struct Slot {
    std::int64_t id = 0;
    std::int32_t number = -1;
  };

  std::size_t home(std::int64_t id) const {
    std::uint64_t x = static_cast<std::uint64_t>(id) * 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 32)) * 0x9e3779b97f4a7c15;
    return (x ^ (x >> 32)) & (slots_.size() - 1);
  }

  Slot& find(std::int64_t id) {
    std::size_t at = home(id);
    while (slots_[at].number >= 0 && slots_[at].id != id) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  }

  std::vector<std::int64_t>& names_;
  std::vector<Slot> slots_;
};

void rank_by_hashing(Job& job, const std::int64_t* ids, Numbering& result) {
  const std::int64_t count = result.codes.size;
  std::int32_t* codes = result.codes.data.get();
  std::vector<std::int64_t>& names = result.names;
  {
    IdTable table(names);
    for (std::int64_t i = 0; i < count; ++i) {
      if (i % slice == 0) job.check();
      table.prefetch(ids[std::min(i + 16, count - 1)]);
      codes[i] = table.number(job, ids[i]);
    }
  }
  const auto n = static_cast<std::int32_t>(names.size());
  std::vector<std::pair<std::int64_t, std::int32_t>> order(n);
  for (std::int32_t i = 0; i < n; ++i) order[i] = {names[i], i};
  std::int64_t comparisons = 0;
  std::sort(order.begin(), order.end(), [&](const auto& a, const auto& b) {
    if (++comparisons % slice == 0) job.check();
    return a.first < b.first;
  });
  std::vector<std::int32_t> rank(n);
  for (std::int32_t i = 0; i < n; ++i) {
    names[i] = order[i].first;
    rank[order[i].second] = i;
  }
  for_slices(job, count, [&](std::int64_t first, std::int64_t last, int) {
    for (std::int64_t i = first; i < last; ++i) codes[i] = rank[codes[i]];
  });
}

}  // namespace

Numbering renumber(Job& job, const std::int64_t* ids, std::int64_t count) {
  // The OR of all ids bounds the largest within a factor of 2, and is huge if one is negative.
  std::vector<std::uint64_t> bounds(job.threads());
  for_slices(job, count, [&](std::int64_t first, std::int64_t last, int worker) {
    bounds[worker] |= std::accumulate(ids + first, ids + last, std::int64_t{0}, std::bit_or<>());
  });
  const std::uint64_t words =
      std::accumulate(bounds.begin(), bounds.end(), std::uint64_t{0}, std::bit_or<>()) / 64 + 1;

  Numbering result{{}, Block<std::int32_t>(count)};
  if (words <= static_cast<std::uint64_t>(count) / 2 + 1024) {
    rank_by_bitmap(job, ids, static_cast<std::int64_t>(words), result);
  } else {
    rank_by_hashing(job, ids, result);
  }
  return result;
}

}  // namespace hopdist::scan
