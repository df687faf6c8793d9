// Replaces node ids by their ranks, in memory that depends on how many there are, not how large.
//
// Ids that lie close together are marked in a bitmap, where a rank is a running count plus one
// popcount. Scattered ids are dealt out to a few hash tables, one for each thread, and only the
// distinct ones are sorted.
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

std::uint64_t scrambled(std::int64_t id) {
  return static_cast<std::uint64_t>(id) * 0x9e3779b97f4a7c15;
}

}  // namespace

// Numbers ids in the order in which they are first seen. Open addressing, at most half full.
class alignas(64) IdNumbering::Table {
 public:
  std::vector<std::int64_t> names;

  Table() { clear(); }

  void prefetch(std::int64_t id) const { __builtin_prefetch(&slots_.data[home(id)]); }

  std::int32_t number(Job& job, std::int64_t id) {
    Slot& slot = find(id);
    if (slot.number >= 0) return slot.number;
    const auto fresh = static_cast<std::int32_t>(names.size());
    add_name(names, id);
    slot = {id, fresh};
    if (2 * std::int64_t{fresh} >= slots_.size) {
      slots_ = Block<Slot>((slots_.size < slice ? 4 : 2) * slots_.size);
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
    std::uint64_t x = scrambled(id);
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

// Every thread reads all the ids, so more than four gain nothing.
IdNumbering::IdNumbering(int threads) : bits_((threads > 1) + (threads > 3)), tables_(1 << bits_) {}
IdNumbering::~IdNumbering() = default;

std::int64_t IdNumbering::size() const {
  std::size_t total = 0;
  for (const Table& table : tables_) total += table.names.size();
  return static_cast<std::int64_t>(total);
}

Block<std::int32_t> IdNumbering::add(Job& job, const std::int64_t* ids, std::int64_t count) {
  constexpr std::int64_t batch = 4096, ahead = 16;
  const std::int64_t batches = (count + batch - 1) / batch, parts = 1 << bits_;
  Block<std::int32_t> codes(count);
  parallel_for(job, parts, [&, bits = bits_](std::int64_t part, int) {
    Table& table = tables_[part];
    std::vector<std::int64_t> own(batch + ahead);
    for (std::int64_t step = 0; step < batches; ++step) {
      job.check();
      // Threads start at different places, so that they do not write to the same cache lines.
      const std::int64_t first = (step + part * batches / parts) % batches * batch;
      std::int64_t size = 0;
      for (std::int64_t i = first; i < std::min(count, first + batch); ++i) {
        own[size] = i;
        size += (static_cast<std::int64_t>(scrambled(ids[i]) >> 62) & (parts - 1)) == part;
      }
      for (std::int64_t i = 0; i < size; ++i) {
        table.prefetch(ids[own[i + ahead]]);
        const std::uint32_t number = table.number(job, ids[own[i]]);
        codes.data[own[i]] = static_cast<std::int32_t>(number << bits | part);
      }
      if (table.names.size() >> (32 - bits)) throw std::length_error("there are too many nodes");
    }
  });
  return codes;
}

std::vector<std::int64_t> IdNumbering::finish(Job& job, std::int32_t* codes, std::int64_t count) {
  using Entry = std::pair<std::int64_t, std::uint32_t>;  // An id and its provisional code.
  const std::int64_t parts = 1 << bits_;
  std::vector<Entry> order(size());
  std::vector<Entry*> starts{order.data()};
  std::size_t longest = 0;
  for (const Table& table : tables_) {
    starts.push_back(starts.back() + table.names.size());
    longest = std::max(longest, table.names.size());
  }
  const auto sorted_by_id = [&job](std::uint64_t& comparisons) {
    return [&](const Entry& a, const Entry& b) {
      if (++comparisons % slice == 0) job.check();
      return a.first < b.first;
    };
  };
  parallel_for(job, parts, [&](std::int64_t part, int) {
    const std::vector<std::int64_t> own = std::exchange(tables_[part], {}).names;
    for (std::size_t i = 0; i < own.size(); ++i) {
      starts[part][i] = {own[i], static_cast<std::uint32_t>(i << bits_ | part)};
    }
    std::uint64_t comparisons = 0;
    std::sort(starts[part], starts[part + 1], sorted_by_id(comparisons));
  });
  std::uint64_t comparisons = 0;
  for (std::int64_t part = 1; part < parts; ++part) {
    std::inplace_merge(starts[0], starts[part], starts[part + 1], sorted_by_id(comparisons));
  }

  std::vector<std::int64_t> names;
  names.reserve(order.size());
  std::vector<std::int32_t> ranks(longest << bits_);
  for (const auto& [id, code] : order) {
    ranks[code] = static_cast<std::int32_t>(names.size());
    add_name(names, id);
  }
  apply_ranks(job, ranks, codes, count);
  return names;
}

void apply_ranks(Job& job, const std::vector<std::int32_t>& ranks, std::int32_t* codes,
                 std::int64_t count) {
  for_slices(job, count, [&](std::int64_t first, std::int64_t last, int) {
    for (std::int64_t i = first; i < last; ++i) {
      codes[i] = ranks.at(static_cast<std::uint32_t>(codes[i]));
    }
  });
}

Numbering renumber(Job& job, const std::int64_t* ids, std::int64_t count) {
  // The OR of all ids bounds the largest within a factor of 2, and is huge if one is negative.
  std::vector<std::uint64_t> bounds(job.threads());
  for_slices(job, count, [&](std::int64_t first, std::int64_t last, int worker) {
    bounds[worker] |= std::accumulate(ids + first, ids + last, std::int64_t{0}, std::bit_or<>());
  });
  const std::uint64_t words =
      std::accumulate(bounds.begin(), bounds.end(), std::uint64_t{0}, std::bit_or<>()) / 64 + 1;

  if (words > static_cast<std::uint64_t>(count) / 2 + 1024) {
    IdNumbering numbering(job.threads());
    Block<std::int32_t> codes = numbering.add(job, ids, count);
    return {numbering.finish(job, codes.data.get(), count), std::move(codes)};
  }
  Numbering result{{}, Block<std::int32_t>(count)};
  rank_by_bitmap(job, ids, static_cast<std::int64_t>(words), result);
  return result;
}

}  // namespace hopdist::scan
