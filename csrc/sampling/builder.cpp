// From edges in any order to sorted rows, by radix sorting in pieces that fit the cache.
//
// Rows are grouped into buckets. Each thread gathers a batch of edges, and files their arcs (both
// ways, if undirected) by bucket. Each bucket then collects its arcs from all batches, sorts them
// by the digits of their heads unless they arrived in order, and deals them out to its rows. Every
// step is stable, needs no lock, and is linear whatever the degrees are.
#include "sampling/builder.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "runtime/buffer.hpp"

namespace hopdist::sampling {
namespace {

constexpr std::int64_t batch_edges = 5 << 12;
constexpr std::int64_t bucket_arcs = 1 << 14;
constexpr std::int64_t max_buckets = 1 << 10;
constexpr std::int64_t slab_arcs = 1 << 22;
constexpr int max_digit_bits = 12;

// Turns counts into the positions at which their runs start.
template <class Count>
void start_runs(Count* counts, std::int64_t size, Count first) {
  for (std::int64_t i = 0; i < size; ++i) first += std::exchange(counts[i], first);
}

}  // namespace

void GraphBuilder::Sink::open(const GraphBuilder& builder, std::int64_t piece) {
  builder_ = &builder;
  piece_ = piece;
  if (waiting_) return;
  const std::int64_t capacity = std::min(batch_edges, builder.expected_arcs_ + 1024);
  waiting_ = make_buffer<Arc>(capacity);
  next_ = waiting_.get();
  end_ = next_ + capacity;
}

Arc* GraphBuilder::Sink::store(std::int64_t count) {
  if (count > room_) {
    room_ = std::max(count, std::min(slab_arcs, builder_->expected_arcs_));
    slabs_.push_back(make_buffer<Arc>(room_));
    free_ = slabs_.back().get();
  }
  room_ -= count;
  return std::exchange(free_, free_ + count);
}

void GraphBuilder::Sink::flush() {
  const Arc *const first = waiting_.get(), *const last = std::exchange(next_, waiting_.get());
  if (first == last) return;
  builder_->job_.check();
  const int shift = builder_->shift_;
  const bool both_ways = !builder_->directed_;
  Arc* const arcs = store((last - first) * (both_ways ? 2 : 1));
  std::vector<std::uint32_t> starts(builder_->buckets_ + 1);
  std::uint32_t* const cursors = starts.data() + 1;
  for (const Arc* edge = first; edge != last; ++edge) {
    __builtin_prefetch(arcs + (edge - first) * (both_ways ? 2 : 1), 1, 2);
    ++cursors[edge->tail >> shift];
    if (both_ways) ++cursors[edge->head >> shift];
  }
  start_runs(cursors, builder_->buckets_, 0u);
  for (const Arc* next = first; next != last; ++next) {
    const Arc edge = *next;
    arcs[cursors[edge.tail >> shift]++] = edge;
    if (both_ways) arcs[cursors[edge.head >> shift]++] = {edge.head, edge.tail};
  }
  batches_.push_back({piece_, arcs, std::move(starts)});
}

GraphBuilder::GraphBuilder(Job& job, std::int32_t n, bool directed, double expected_edges,
                           Arrival arrival)
    : job_(job), n_(n), directed_(directed), arrival_(arrival), sinks_(job.threads()) {
  const double edges = expected_edges > 0 ? std::min(expected_edges, 0x1p50) : 0;
  expected_arcs_ = static_cast<std::int64_t>(edges * (directed ? 1 : 2));
  const std::int64_t wanted = std::min((expected_arcs_ + n) / bucket_arcs + 1, max_buckets);
  while ((wanted << shift_) < n) ++shift_;
  buckets_ = (n + (std::int64_t{1} << shift_) - 1) >> shift_;
}

struct GraphBuilder::Scratch {
  Buffer<Arc> arcs;
  std::int64_t capacity = 0;
  std::vector<std::int64_t> cursors;
};

void GraphBuilder::fill_bucket(std::int64_t bucket, const std::vector<const Batch*>& batches,
                               Scratch& scratch, SampledGraph& graph) const {
  std::int64_t offset = 0, size = 0;
  for (const Batch* batch : batches) {
    offset += batch->starts[bucket];
    size += batch->starts[bucket + 1] - batch->starts[bucket];
  }
  const auto for_each_arc = [&](auto&& visit) {
    for (std::size_t at = 0; at < batches.size(); ++at) {
      // The runs are too short for the hardware to foresee, so each fetches the next but one.
      const Batch &batch = *batches[at], &ahead = *batches[std::min(at + 2, batches.size() - 1)];
      const std::int64_t stop =
          std::min<std::int64_t>(ahead.starts[bucket + 1], ahead.starts[bucket] + 256);
      for (std::int64_t i = ahead.starts[bucket]; i < stop; i += 8)
        __builtin_prefetch(ahead.arcs + i, 0, 2);
      std::for_each(batch.arcs + batch.starts[bucket], batch.arcs + batch.starts[bucket + 1],
                    visit);
    }
  };

  // A row's cursor starts where the row does, and stops at its end, which is what indptr holds.
  std::int64_t* const ends = graph.indptr.get() + 1;
  std::int32_t* const indices = graph.indices.get();
  const std::int64_t first = bucket << shift_;
  const std::int64_t rows = std::min(n_ - first, std::int64_t{1} << shift_);
  std::fill_n(ends + first, rows, 0);
  const auto deal = [=](Arc arc) {
    indices[ends[arc.tail]++] = static_cast<std::int32_t>(arc.head);
  };
  if (arrival_ == Arrival::rising) {
    for_each_arc([=](Arc arc) { ++ends[arc.tail]; });
    start_runs(ends + first, rows, offset);
    for_each_arc(deal);
    return;
  }

  int bits = 1;
  while ((std::int64_t{1} << bits) < n_) ++bits;
  const int digits = (bits + max_digit_bits - 1) / max_digit_bits;
  const int width = (bits + digits - 1) / digits;
  const std::uint32_t radix = 1u << width, mask = radix - 1;
  if (size > scratch.capacity) {
    scratch.capacity = size + size / 8;
    scratch.arcs = make_buffer<Arc>(2 * scratch.capacity);
  }
  Arc *sorted = scratch.arcs.get(), *spare = sorted + size;
  scratch.cursors.assign((digits + 1) * radix, 0);
  std::int64_t* cursors = scratch.cursors.data();
  for_each_arc([=](Arc arc) {
    ++ends[arc.tail];
    ++cursors[arc.head & mask];
  });
  start_runs(ends + first, rows, offset);
  // Each pass counts the next digit while it places by its own.
  const auto place = [&](int digit, Arc* target) {
    start_runs<std::int64_t>(cursors + digit * radix, radix, 0);
    return [=, own = cursors + digit * radix, skipped = digit * width](Arc arc) {
      const std::uint32_t rest = arc.head >> skipped;
      target[own[rest & mask]++] = arc;
      if (digit + 1 < digits) ++own[radix + (rest >> width & mask)];
    };
  };
  for_each_arc(place(0, sorted));
  for (int digit = 1; digit < digits; ++digit) {
    job_.check();
    std::for_each(sorted, sorted + size, place(digit, spare));
    std::swap(sorted, spare);
  }
  std::for_each(sorted, sorted + size, deal);
}

SampledGraph GraphBuilder::finish() {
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
  SampledGraph graph{n_, make_buffer<std::int64_t>(n_ + std::size_t{1}),
                     make_buffer<std::int32_t>(arcs)};
  graph.indptr[0] = 0;
  std::vector<Scratch> scratch(job_.threads());
  parallel_for(job_, buckets_, [&](std::int64_t bucket, int worker) {
    fill_bucket(bucket, batches, scratch[worker], graph);
  });
  return graph;
}

}  // namespace hopdist::sampling
