// Builds a simple graph's sorted rows from a list of edges.
//
// Scattering arcs straight to their rows would miss the cache at every step. Instead they are
// dealt into buckets of consecutive rows, each about the size of the cache, as keys that hold the
// row above the column. Every bucket is then radix-sorted and rid of repeats on its own.
#include <algorithm>
#include <array>

#include "scan/scan.hpp"

namespace hopdist::scan {
namespace {

constexpr std::int64_t arcs_per_bucket = 1 << 14;
constexpr int most_bucket_bits = 11;
constexpr int most_digit_bits = 11;
constexpr std::int64_t check_interval = 1 << 20;

int bits_for(std::int64_t count) { return count > 1 ? 64 - __builtin_clzll(count - 1) : 0; }

// Sorts keys of `bits` bits, and returns the one of the two arrays in which they ended up.
template <class Key>
Key* radix_sort(Job& job, Key* keys, Key* spare, std::int64_t count, int bits) {
  if (count < 256) {
    std::sort(keys, keys + count);
    return keys;
  }
  const int passes = (bits + most_digit_bits - 1) / most_digit_bits;
  const int digit_bits = (bits + passes - 1) / passes;
  const Key mask = (Key{1} << digit_bits) - 1;
  // Each pass counts the digits of the next as it goes.
  std::array<std::int64_t, 1 << most_digit_bits> next, counts{};
  for (std::int64_t i = 0; i < count; ++i) ++counts[keys[i] & mask];
  for (int shift = 0; shift < bits; shift += digit_bits) {
    std::int64_t total = 0;
    for (Key digit = 0; digit <= mask; ++digit) {
      next[digit] = total;
      total += std::exchange(counts[digit], 0);
    }
    const bool more = shift + digit_bits < bits;
    for (std::int64_t first = 0; first < count; first += check_interval) {
      job.check();
      const std::int64_t last = std::min(count, first + check_interval);
      for (std::int64_t i = first; i < last; ++i) {
        const Key key = keys[i], digits = key >> shift;
        spare[next[digits & mask]++] = key;
        if (more) ++counts[(digits >> digit_bits) & mask];
      }
    }
    std::swap(keys, spare);
  }
  return keys;
}

struct Plan {
  std::int32_t n;
  const std::int32_t* ends;
  std::int64_t edges;
  bool directed;
  int column_bits;
  int row_bits;  // A bucket holds 2^row_bits rows.
};

template <class Key>
class Builder {
 public:
  Builder(Job& job, const Plan& plan)
      : job_(job), plan_(plan), buckets_((std::int64_t{plan.n} >> plan.row_bits) + 1) {}

  Rows build() {
    const Block<Key> keys = deal();
    const std::int64_t loops = plan_.edges - (plan_.directed ? keys.size : keys.size / 2);

    std::vector<std::int64_t> kept(buckets_ + 1);
    std::vector<std::vector<Key>> spares(job_.threads());
    parallel_for(job_, buckets_, [&](std::int64_t bucket, int worker) {
      Key* own = keys.data.get() + starts_[bucket];
      const std::int64_t count = starts_[bucket + 1] - starts_[bucket];
      spares[worker].resize(std::max<std::size_t>(spares[worker].size(), count));
      const int bits = plan_.row_bits + plan_.column_bits;
      Key* sorted = radix_sort(job_, own, spares[worker].data(), count, bits);
      Key* end = sorted == own ? std::unique(own, own + count)
                               : std::unique_copy(sorted, sorted + count, own);
      kept[bucket + 1] = end - own;
    });
    for (std::int64_t bucket = 0; bucket < buckets_; ++bucket) kept[bucket + 1] += kept[bucket];

    Rows rows{Block<std::int64_t>(std::int64_t{plan_.n} + 1), Block<std::int32_t>(kept.back()),
              loops};
    parallel_for(job_, buckets_, [&](std::int64_t bucket, int) {
      write(bucket, keys.data.get() + starts_[bucket], kept[bucket], kept[bucket + 1], rows);
    });
    return rows;
  }

 private:
  // Calls visit(bucket, key) for each arc of one of `parts` equal parts of the edges.
  template <class Visit>
  void for_arcs(std::int64_t part, std::int64_t parts, Visit&& visit) const {
    const Plan plan = plan_;
    const auto arc = [&](std::uint32_t tail, std::uint32_t head) {
      const Key row = tail & ((std::uint64_t{1} << plan.row_bits) - 1);
      visit(tail >> plan.row_bits, (row << plan.column_bits) | head);
    };
    const std::int64_t last = plan.edges * (part + 1) / parts;
    for (std::int64_t i = plan.edges * part / parts; i < last; ++i) {
      const std::int32_t tail = plan.ends[2 * i], head = plan.ends[2 * i + 1];
      if (tail == head) continue;
      arc(tail, head);
      if (!plan.directed) arc(head, tail);
    }
  }

  Block<Key> deal() {
    const std::int64_t parts = plan_.edges / (check_interval / 4) + 1;
    std::vector<std::vector<std::int64_t>> next(parts);
    parallel_for(job_, parts, [&](std::int64_t part, int) {
      next[part].resize(buckets_);
      for_arcs(part, parts,
               [own = next[part].data()](std::uint32_t bucket, Key) { ++own[bucket]; });
    });
    std::int64_t total = 0;
    for (std::int64_t bucket = 0; bucket < buckets_; ++bucket) {
      starts_.push_back(total);
      for (auto& own : next) total += std::exchange(own[bucket], total);
    }
    starts_.push_back(total);
    Block<Key> keys(total);
    parallel_for(job_, parts, [&](std::int64_t part, int) {
      for_arcs(part, parts,
               [own = next[part].data(), out = keys.data.get()](std::uint32_t bucket, Key key) {
                 out[own[bucket]++] = key;
               });
    });
    return keys;
  }

  // Fills in a bucket's rows, whose arcs go from `first` up to `last` in the result.
  void write(std::int64_t bucket, const Key* keys, std::int64_t first, std::int64_t last,
             Rows& rows) const {
    const int column_bits = plan_.column_bits;
    const std::int64_t top = bucket << plan_.row_bits;
    const std::int64_t count = std::min(std::int64_t{1} << plan_.row_bits, plan_.n + 1 - top);
    std::int64_t* indptr = rows.indptr.data.get() + top;
    std::fill_n(indptr, count, 0);
    for (std::int64_t i = first; i < last; ++i) {
      const Key key = keys[i - first];
      ++indptr[key >> column_bits];
      rows.indices.data[i] = static_cast<std::int32_t>(key & ((Key{1} << column_bits) - 1));
    }
    for (std::int64_t row = 0; row < count; ++row) first += std::exchange(indptr[row], first);
  }

  Job& job_;
  const Plan plan_;
  const std::int64_t buckets_;
  std::vector<std::int64_t> starts_;
};

}  // namespace

Rows build_rows(Job& job, std::int32_t n, const std::int32_t* ends, std::int64_t edges,
                bool directed) {
  const int column_bits = bits_for(n);
  const std::int64_t work = (directed ? edges : 2 * edges) + n;
  const int bucket_bits =
      std::min({bits_for(work / arcs_per_bucket), most_bucket_bits, column_bits});
  const Plan plan{n, ends, edges, directed, column_bits, column_bits - bucket_bits};
  if (plan.row_bits + column_bits <= 32) return Builder<std::uint32_t>(job, plan).build();
  return Builder<std::uint64_t>(job, plan).build();
}

}  // namespace hopdist::scan
