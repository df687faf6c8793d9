// Replaces node ids by their ranks, in memory that depends on how many there are, not how large.
//
// Ids that lie close together are marked in a bitmap, where a rank is a running count plus one
// popcount. Scattered ids are split into ranges, one for each thread, which passes its own through
// a hash table and sorts only the distinct ones.
#include <algorithm>
#include <functional>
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
  // Each part marks a bitmap of its own, and together they take no more room than the ids.
  const std::int64_t parts = std::clamp<std::int64_t>(count / words, 1, job.threads());
  std::vector<std::uint64_t> seen(parts * words);
  parallel_for(job, parts, [&](std::int64_t part, int) {
    std::uint64_t* own = seen.data() + part * words;
    const std::int64_t last = count * (part + 1) / parts;
    for (std::int64_t first = count * part / parts; first < last; first += slice) {
      job.check();
      std::for_each(ids + first, ids + std::min(last, first + slice),
                    [own](std::int64_t id) { own[id >> 6] |= std::uint64_t{1} << (id & 63); });
    }
  });
  std::vector<std::int32_t> before(words);
  for (std::int64_t word = 0; word < words; ++word) {
    if (word % slice == 0) job.check();
    for (std::int64_t part = 1; part < parts; ++part) seen[word] |= seen[part * words + word];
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
  std::vector<std::int64_t> names;

  IdTable() { clear(); }

  void prefetch(std::int64_t id) const { __builtin_prefetch(&slots_.data[home(id)]); }

  std::int32_t number(Job& job, std::int64_t id) {
    Slot& slot = find(id);
    if (slot.number >= 0) return slot.number;
    const auto fresh = static_cast<std::int32_t>(names.size());
    add_name(names, id);
    slot = {id, fresh};
    if (2 * std::int64_t{fresh} >= slots_.size) {
      slots_ = Block<Slot>(4 * slots_.size);
      clear();
      for (std::int32_t i = 0; i <= fresh; ++i) {
        if (i % slice == 0) job.check();
        find(names[i]) = {names[i], i};
      }
    }
    return fresh;
  }

 private:
  struct Slot {
    std::int64_t id;
    std::int32_t number;
  };

  void clear() { std::fill_n(slots_.data.get(), slots_.size, Slot{0, -1}); }

  std::size_t home(std::int64_t id) const {
    std::uint64_t x = static_cast<std::uint64_t>(id) * 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 32)) * 0x9e3779b97f4a7c15;
    return (x ^ (x >> 32)) & (slots_.size - 1);
  }

  Slot& find(std::int64_t id) {
    Slot* slots = slots_.data.get();
    std::size_t at = home(id);
    while (slots[at].number >= 0 && slots[at].id != id) at = (at + 1) & (slots_.size - 1);
    return slots[at];
  }

  Block<Slot> slots_{1024};
};

// The distinct ids of one range in order, and the rank among them of each number given out.
struct Range {
  std::vector<std::int64_t> names;
  std::vector<std::int32_t> ranks;
};

// Which range an id is in, given the lowest id of each but the first.
int range_of(const std::vector<std::int64_t>& lowest, std::int64_t id) {
  int range = 0;
  for (const std::int64_t bound : lowest) range += id >= bound;
  return range;
}

Range number_range(Job& job, const std::int64_t* ids, const std::vector<std::int64_t>& lowest,
                   int range, Block<std::int32_t>& codes) {
  constexpr std::int64_t batch = 4096, ahead = 16;
  const std::int64_t batches = (codes.size + batch - 1) / batch;
  std::vector<std::int64_t> own(batch + ahead);
  IdTable table;
  for (std::int64_t step = 0; step < batches; ++step) {
    job.check();
    // Ranges start at different places, so that threads do not write to the same cache lines.
    const std::int64_t first = (step + range * batches / (lowest.size() + 1)) % batches * batch;
    std::int64_t count = 0;
    for (std::int64_t i = first; i < std::min(codes.size, first + batch); ++i) {
      own[count] = i;
      count += range_of(lowest, ids[i]) == range;
    }
    for (std::int64_t i = 0; i < count; ++i) {
      table.prefetch(ids[own[i + ahead]]);
      codes.data[own[i]] = table.number(job, ids[own[i]]);
    }
  }
  const auto n = static_cast<std::int32_t>(table.names.size());
  std::vector<std::pair<std::int64_t, std::int32_t>> order(n);
  for (std::int32_t i = 0; i < n; ++i) order[i] = {table.names[i], i};
  std::uint64_t comparisons = 0;
  std::sort(order.begin(), order.end(), [&](const auto& a, const auto& b) {
    if (++comparisons % slice == 0) job.check();
    return a.first < b.first;
  });
  Range result{std::move(table.names), std::vector<std::int32_t>(n)};
  for (std::int32_t i = 0; i < n; ++i) {
    result.names[i] = order[i].first;
    result.ranks[order[i].second] = i;
  }
  return result;
}

void rank_by_hashing(Job& job, const std::int64_t* ids, Numbering& result) {
  // Every range reads all the ids, so more than a few gain nothing.
  const std::int64_t count = result.codes.size, parts = std::min(job.threads(), 4), probes = 1024;
  std::vector<std::int64_t> sample, lowest, before;
  for (std::int64_t i = 0; i < probes; ++i) sample.push_back(ids[count * i / probes]);
  std::sort(sample.begin(), sample.end());
  for (std::int64_t part = 1; part < parts; ++part) lowest.push_back(sample[probes * part / parts]);

  std::vector<Range> ranges(parts);
  parallel_for(job, parts, [&](std::int64_t part, int) {
    ranges[part] = number_range(job, ids, lowest, static_cast<int>(part), result.codes);
  });
  for (const Range& range : ranges) {
    before.push_back(static_cast<std::int64_t>(result.names.size()));
    for (const std::int64_t id : range.names) add_name(result.names, id);
  }
  std::int32_t* codes = result.codes.data.get();
  for_slices(job, count, [&](std::int64_t first, std::int64_t last, int) {
    for (std::int64_t i = first; i < last; ++i) {
      const int range = range_of(lowest, ids[i]);
      codes[i] = static_cast<std::int32_t>(before[range] + ranges[range].ranks[codes[i]]);
    }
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
