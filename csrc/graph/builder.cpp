// From edges in any order to sorted rows, by radix sorting in pieces that fit the cache.
//
// Rows are grouped into buckets. Each thread gathers a batch of edges, and files their arcs (both
// ways, if undirected) by bucket, as keys that hold the row within the bucket above the head. A key
// takes 32 bits where that is enough. Each bucket then collects its keys from all batches. If their
// heads arrived in order it deals them out to its rows, and otherwise it sorts them and drops the
// repeats. Every step is stable, needs no lock, and is linear whatever the degrees are.
// 64-bit keys are freed group by group while the rows fill, so that an arc takes under 9 bytes.
#include "graph/builder.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "graph/pages.hpp"
#include "runtime/buffer.hpp"

namespace hopdist {
namespace {

constexpr std::int64_t batch_edges = 5 << 12;
constexpr std::int64_t bucket_arcs = 1 << 14;
constexpr std::int64_t max_buckets = 1 << 10;
constexpr std::int64_t slab_arcs = 1 << 22;
constexpr int max_digit_bits = 11;

// Turns counts into the positions at which their runs start.
template <class Count>
void start_runs(Count* counts, std::int64_t size, Count first) {
  for (std::int64_t i = 0; i < size; ++i) first += std::exchange(counts[i], first);
}

}  // namespace

std::byte* GraphBuilder::Store::take(std::int64_t bytes, std::int64_t slab_bytes) {
  if (slabs.empty() || used + bytes > slabs.back().second) {
    const std::int64_t size = std::max(bytes, slab_bytes);
    slabs.emplace_back(make_buffer<std::byte>(size), size);
    used = 0;
  }
  return slabs.back().first.get() + std::exchange(used, used + bytes);
}

// The allocator might keep what is freed, so the pages of large slabs are handed back first.
void GraphBuilder::Store::release() {
  for (const auto& [slab, size] : slabs) {
    if (size >= 1 << 22) discard(slab.get(), slab.get() + size);
  }
  slabs.clear();
}

void GraphBuilder::Sink::open(const GraphBuilder& builder, std::int64_t piece) {
  builder_ = &builder;
  piece_ = piece;
  if (waiting_) return;
  const std::int64_t capacity = std::min(batch_edges, builder.expected_arcs_ + 1024);
  waiting_ = make_buffer<Arc>(capacity);
  next_ = waiting_.get();
  end_ = next_ + capacity;
}

void GraphBuilder::Sink::flush() {
  const Arc *const first = waiting_.get(), *const last = std::exchange(next_, waiting_.get());
  if (first == last) return;
  builder_->job_.check();
  builder_->wide() ? file<std::uint64_t>(first, last) : file<std::uint32_t>(first, last);
}

template <class Key>
void GraphBuilder::Sink::file(const Arc* first, const Arc* last) {
  const int shift = builder_->shift_, head_bits = builder_->head_bits_;
  const bool both_ways = !builder_->directed_;
  constexpr bool grouped = sizeof(Key) == 8;
  const std::int64_t buckets = builder_->buckets_, group_size = builder_->group_size();
  const std::int64_t groups = (buckets + group_size - 1) / group_size;
  const std::int64_t slab = std::min(slab_arcs, builder_->expected_arcs_ / groups);
  const auto take = [&](std::int64_t group, std::int64_t count) {
    return reinterpret_cast<Key*>(stores_[group].take(count * sizeof(Key), slab * sizeof(Key)));
  };
  Batch batch{piece_, {}, std::vector<std::uint32_t>(buckets + 1)};
  Key* keys[max_groups];
  if (!grouped) batch.keys[0] = keys[0] = take(0, (last - first) * (both_ways ? 2 : 1));
  std::uint32_t* const cursors = batch.starts.data() + 1;
  for (const Arc* edge = first; edge != last; ++edge) {
    if (!grouped) __builtin_prefetch(keys[0] + (edge - first) * (both_ways ? 2 : 1), 1, 2);
    ++cursors[edge->tail >> shift];
    if (both_ways) ++cursors[edge->head >> shift];
  }
  std::uint32_t bases[max_groups];  // Where each group's keys start among those of the batch.
  for (std::int64_t group = 0, base = 0; group < groups; ++group) {
    std::uint32_t* const own = cursors + group * group_size;
    const std::int64_t size = std::min(group_size, buckets - group * group_size);
    const std::int64_t count = std::accumulate(own, own + size, std::int64_t{0});
    start_runs(own, size, bases[group] = static_cast<std::uint32_t>(base));
    base += count;
    if (!grouped) break;
    batch.keys[group] = keys[group] = take(group, count);
    for (std::int64_t i = 0; i < count; i += 8) __builtin_prefetch(keys[group] + i, 1, 2);
  }
  const auto put = [&, shift, head_bits, cursors, mask = (1u << shift) - 1](std::uint32_t tail,
                                                                            std::uint32_t head) {
    const std::uint32_t bucket = tail >> shift, group = grouped ? bucket >> group_bits : 0;
    keys[group][cursors[bucket]++ - (grouped ? bases[group] : 0)] =
        Key{tail & mask} << head_bits | head;
  };
  for (const Arc* next = first; next != last; ++next) {
    const Arc edge = *next;
    put(edge.tail, edge.head);
    if (both_ways) put(edge.head, edge.tail);
  }
  batches_.push_back(std::move(batch));
}

GraphBuilder::GraphBuilder(Job& job, std::int32_t n, bool directed, double expected_edges,
                           Arrival arrival)
    : job_(job), n_(n), directed_(directed), arrival_(arrival), sinks_(job.threads()) {
  const double edges = expected_edges > 0 ? std::min(expected_edges, 0x1p50) : 0;
  expected_arcs_ = static_cast<std::int64_t>(edges * (directed ? 1 : 2));
  const std::int64_t wanted = std::min((expected_arcs_ + n) / bucket_arcs + 1, max_buckets);
  while ((wanted << shift_) < n) ++shift_;
  while ((std::int64_t{1} << head_bits_) < n) ++head_bits_;
  buckets_ = (n + (std::int64_t{1} << shift_) - 1) >> shift_;
}

struct GraphBuilder::Scratch {
  Buffer<std::byte> keys;
  std::int64_t capacity = 0;
  std::vector<std::int64_t> cursors;
};

// Returns where the bucket starts in `indices`. Repeats leave a gap after it.
template <class Key>
std::int64_t GraphBuilder::fill_bucket(std::int64_t bucket,
                                       const std::vector<const Batch*>& batches, Scratch& scratch,
                                       Rows& graph) const {
  std::int64_t offset = 0, size = 0;
  for (const Batch* batch : batches) {
    offset += batch->starts[bucket];
    size += batch->starts[bucket + 1] - batch->starts[bucket];
  }
  const std::int64_t group = bucket / group_size(), leader = group * group_size();
  const auto run_in = [=](const Batch& batch) {
    const Key* const keys = static_cast<const Key*>(batch.keys[group]);
    const std::uint32_t* const starts = batch.starts.data();
    return std::pair(keys + (starts[bucket] - starts[leader]),
                     keys + (starts[bucket + 1] - starts[leader]));
  };
  const auto for_each_key = [&](auto&& visit) {
    for (std::size_t at = 0; at < batches.size(); ++at) {
      // The runs are too short for the hardware to foresee, so each fetches the next but one.
      const auto [ahead, stop] = run_in(*batches[std::min(at + 2, batches.size() - 1)]);
      for (std::int64_t i = 0; i < std::min<std::int64_t>(stop - ahead, 256); i += 64 / sizeof(Key))
        __builtin_prefetch(ahead + i, 0, 2);
      const auto [first, last] = run_in(*batches[at]);
      std::for_each(first, last, visit);
    }
  };

  std::int64_t* const ends = graph.indptr.get() + first_row(bucket) + 1;
  std::int32_t* const indices = graph.indices.get();
  const std::int64_t rows = first_row(bucket + 1) - first_row(bucket);
  const int head_bits = head_bits_;
  const Key head_mask = (Key{1} << head_bits) - 1;
  std::fill_n(ends, rows, 0);
  if (arrival_ == Arrival::rising) {
    // A row's cursor starts where the row does, and stops at its end, which is what indptr holds.
    for_each_key([=](Key key) { ++ends[key >> head_bits]; });
    start_runs(ends, rows, offset);
    for_each_key([=](Key key) {
      indices[ends[key >> head_bits]++] = static_cast<std::int32_t>(key & head_mask);
    });
    return offset;
  }

  const int bits = shift_ + head_bits, widest = size < 2048 ? 8 : max_digit_bits;
  const int digits = (bits + widest - 1) / widest, width = (bits + digits - 1) / digits;
  const std::uint32_t radix = 1u << width, mask = radix - 1;
  if (size > scratch.capacity) {
    scratch.capacity = size + size / 8;
    scratch.keys = make_buffer<std::byte>(2 * scratch.capacity * sizeof(Key));
  }
  Key *sorted = reinterpret_cast<Key*>(scratch.keys.get()), *spare = sorted + size;
  scratch.cursors.assign(digits * radix, 0);
  std::int64_t* cursors = scratch.cursors.data();
  for_each_key([=](Key key) { ++cursors[key & mask]; });
  // Each pass counts the next digit while it places by its own.
  const auto place = [&](int digit, Key* target) {
    start_runs<std::int64_t>(cursors + digit * radix, radix, 0);
    return [=, own = cursors + digit * radix, skipped = digit * width](Key key) {
      const Key rest = key >> skipped;
      target[own[rest & mask]++] = key;
      if (digit + 1 < digits) ++own[radix + (rest >> width & mask)];
    };
  };
  for_each_key(place(0, sorted));
  for (int digit = 1; digit < digits; ++digit) {
    job_.check();
    std::for_each(sorted, sorted + size, place(digit, spare));
    std::swap(sorted, spare);
  }
  std::int64_t at = offset;
  std::for_each(sorted, std::unique(sorted, sorted + size), [&](Key key) {
    indices[at] = static_cast<std::int32_t>(key & head_mask);
    ends[key >> head_bits] = ++at;
  });
  at = offset;  // An empty row ends where the one before it does.
  for (std::int64_t row = 0; row < rows; ++row) ends[row] = at = std::max(at, ends[row]);
  return offset;
}

// Moves the buckets, which start at `offsets`, to an array that they fill.
void GraphBuilder::close_gaps(const std::vector<std::int64_t>& offsets, Rows& graph) const {
  std::int64_t* const indptr = graph.indptr.get();
  std::vector<std::int64_t> starts(buckets_ + 1);
  for (std::int64_t bucket = 0; bucket < buckets_; ++bucket) {
    starts[bucket + 1] = starts[bucket] + indptr[first_row(bucket + 1)] - offsets[bucket];
  }
  if (starts == offsets) return;
  const auto loose = std::exchange(graph.indices, make_buffer<std::int32_t>(starts.back()));
  parallel_for(job_, buckets_, [&](std::int64_t bucket, int) {
    const std::int64_t from = offsets[bucket], to = starts[bucket], last = first_row(bucket + 1);
    std::copy_n(loose.get() + from, starts[bucket + 1] - to, graph.indices.get() + to);
    for (std::int64_t row = first_row(bucket); row < last; ++row) indptr[row + 1] -= from - to;
  });
}

Rows GraphBuilder::finish(bool frugal) {
  std::vector<const Batch*> batches;
  std::int64_t arcs = 0;
  for (Sink& sink : sinks_) {
    sink.flush();
    for (const Batch& batch : sink.batches_) {
      batches.push_back(&batch);
      arcs += batch.starts.back();
    }
  }
  std::stable_sort(batches.begin(), batches.end(),
                   [](const Batch* a, const Batch* b) { return a->piece < b->piece; });
  Rows graph{n_, make_buffer<std::int64_t>(n_ + std::size_t{1}), make_buffer<std::int32_t>(arcs)};
  graph.indptr[0] = 0;
  std::vector<Scratch> scratch(job_.threads());
  std::vector<std::int64_t> offsets(buckets_ + 1, arcs);
  for (std::int64_t first = 0; first < buckets_; first += group_size()) {
    parallel_for(job_, std::min(group_size(), buckets_ - first), [&](std::int64_t i, int worker) {
      const std::int64_t bucket = first + i;
      offsets[bucket] = wide()
                            ? fill_bucket<std::uint64_t>(bucket, batches, scratch[worker], graph)
                            : fill_bucket<std::uint32_t>(bucket, batches, scratch[worker], graph);
    });
    if (!wide() && !frugal) break;
    for (Sink& sink : sinks_) sink.stores_[first / group_size()].release();
  }
  sinks_.clear();  // Their memory may be needed next.
  close_gaps(offsets, graph);
  return graph;
}

}  // namespace hopdist
