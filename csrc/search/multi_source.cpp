// Multi-source breadth-first search on bitsets (Then and others, "The more the merrier", 2014),
// pushing or pulling at each step.
//
// Each source has a lane, and each node holds the set of lanes that have reached it. A step ORs
// into every node the sets of the nodes that point to it, reading one array and writing another.
// While few nodes change, they push their sets to their neighbours. Otherwise the active nodes
// pull, which needs no scattered writes. A node is active from when it is started, as the first
// lane draws near, until it is finished: it has every lane that is still spreading.
//
// A finished node is never written again, so one of its two sets is out of date. That does no harm:
// all that it points to finish in the very next step, which reads the other.
#include "search/multi_source.hpp"

#include <cstring>
#include <numeric>

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;

// What an edge costs to push, in edges pulled.
constexpr int64_t push_price = 3;

// The sets of more nodes than this spill from the second cache, and are worth prefetching.
constexpr int32_t cached_nodes = 8192;

int chunk_at(int64_t first, int64_t size) {
  return static_cast<int>(std::min<int64_t>(chunk_size, size - first));
}

}  // namespace

// Leaves every node blank.
void MultiSourceSearch::prepare(int32_t n) {
  const auto size = static_cast<std::size_t>(n) + 1;  // For the sink, and a spare slot.
  if (!std::exchange(reusable_, false) || n > capacity_) {
    // A node's two sets lie half a page out of step, lest the processor take them for the same.
    const std::size_t offset = (size + 63) / 64 * 64 + 32;
    storage_.reset();
    storage_ = make_buffer<Lanes>(offset + size);
    before_ = storage_.get();
    after_ = before_ + offset;
    flags_.resize(size);
    for (List* list : {&frontier_, &changed_, &touched_, &started_, &active_}) {
      list->nodes = make_buffer<int32_t>(size);
    }
    capacity_ = n;
    all_started_ = true;
    started_.size = n + 1;
  }
  if (all_started_) {
    std::memset(before_, 0, started_.size * sizeof(Lanes));
    std::memset(after_, 0, started_.size * sizeof(Lanes));
    std::memset(flags_.data(), 0, started_.size);
  } else {
    for (int64_t i = 0; i < started_.size; ++i) {
      const int32_t node = started_.nodes[i];
      before_[node] = after_[node] = Lanes{};
      flags_[node] = 0;
    }
  }
  frontier_.size = started_.size = active_.size = expanded_ = 0;
  all_started_ = false;
}

void MultiSourceSearch::run(Job& job, const Query& query, const Layout& layout,
                            const Targets& targets, int64_t first, int64_t count, Ledger& ledger) {
  kernels_ = &HOPDIST_ACTIVE_KERNELS(kernels);
  sources_.assign(layout.sources.begin() + first, layout.sources.begin() + first + count);
  tally_.start(job, query, targets, ledger, sources_);
  targets_ = layout.symmetric ? static_cast<int32_t>(first + count) : layout.n;
  prepare(layout.n);
  limit_ = std::max(targets_, layout.relays);
  finished_ = 0;
  flags_[limit_] = finished;
  step_.gained = Lanes{};
  for (int64_t lane = 0; lane < count; ++lane) {
    const int32_t node = sources_[lane];
    const std::uint64_t bit = std::uint64_t{1} << lane % 64;
    before_[node].words[lane / 64] = bit;
    step_.gained.words[lane / 64] |= bit;
    flags_[node] = started;
    for (List* list : {&frontier_, &started_, &active_}) list->nodes[list->size++] = node;
  }

  Pacer pacer(job);
  for (bool first_step = true; frontier_.size > 0 && !targets_finished(); first_step = false) {
    Lanes spent = step_.gained;
    for (auto& word : spent.words) word = ~word;
    step_ = {before_, after_, flags_.data(), changed_.nodes.get(), 0, spent, Lanes{}};
    if (first_step) {
      push(layout, layout.n, pacer);  // An end does pass on its own lane.
    } else if (should_pull(layout)) {
      pull(layout, pacer);
    } else {
      push(layout, layout.relays, pacer);
    }
    tally_.end_step(step_);
    changed_.size = step_.changed_count;
    std::swap(frontier_, changed_);
    std::swap(before_, after_);
  }
  tally_.finish();
  before_[limit_] = after_[limit_] = Lanes{};
  flags_[limit_] = 0;
  reusable_ = true;
}

bool MultiSourceSearch::targets_finished() {
  while (finished_ < targets_ && flags_[finished_] & finished) ++finished_;
  return finished_ == targets_;
}

// Also starts all nodes if a push would touch many of them.
bool MultiSourceSearch::should_pull(const Layout& layout) {
  if (layout.deep) return frontier_.size * push_price * 2 > active_.size;
  // A sample of the frontier gives the edges to push, and the mean row those to pull.
  const std::int64_t* const starts = layout.out().indptr;
  const int64_t stride = frontier_.size / 256 + 1;
  int64_t edges = 0;
  for (int64_t i = 0; i < frontier_.size; i += stride) {
    const int32_t node = frontier_.nodes[i];
    edges += stride * (node < layout.relays ? starts[node + 1] - starts[node] : 1);
  }
  if (!all_started_ && edges * 2 > limit_) start_all();
  const int64_t mean_row = int64_t{layout.in_starts[limit_]} * row_step / limit_;
  return all_started_ && edges * push_price > active_.size * mean_row;
}

// In a deep graph, a plain search from all the sources together runs ahead of the lanes.
void MultiSourceSearch::start_neighbours(const Layout& layout, Pacer& pacer) {
  std::uint8_t* const flags = flags_.data();
  int32_t* const list = started_.nodes.get();
  const Csr graph = layout.out();
  int64_t size = started_.size;
  for (int64_t i = expanded_; i < started_.size; ++i) {
    for (const int32_t node : pacer.row(graph, list[i])) {
      list[size] = node;
      size += flags[node] == 0;
      flags[node] |= started;
    }
  }
  std::copy(list + started_.size, list + size, &active_.nodes[active_.size]);
  active_.size += size - started_.size;
  expanded_ = std::exchange(started_.size, size);
}

// In a small world all nodes start together, and are visited in the order of memory.
void MultiSourceSearch::start_all() {
  all_started_ = stale_ = true;
  started_.size = active_.size = limit_;
  std::iota(&active_.nodes[0], &active_.nodes[limit_], 0);
}

template <class Update>
void MultiSourceSearch::update_active(Pacer& pacer, Update update) {
  int32_t* const active = active_.nodes.get();
  if (std::exchange(stale_, false)) {
    const auto is_finished = [flags = flags_.data()](int32_t node) {
      return flags[node] & finished;
    };
    active_.size = std::remove_if(active, active + active_.size, is_finished) - active;
  }
  int64_t kept = 0;
  for (int64_t first = 0; first < active_.size && !targets_finished(); first += chunk_size) {
    kept += update(active + first, chunk_at(first, active_.size), active + kept);
    tally_.keep_up(step_);
    pacer.spend(chunk_size * 8);
  }
  active_.size = kept;
}

void MultiSourceSearch::pull(const Layout& layout, Pacer& pacer) {
  if (layout.deep) start_neighbours(layout, pacer);
  const bool dense = all_started_ && limit_ > cached_nodes && active_.size > limit_ / 2;
  update_active(pacer, [&](const int32_t* nodes, int count, int32_t* kept) {
    return kernels_->pull(step_, layout.in_starts.data(), layout.in_nodes.data(), nodes, count,
                          kept, dense);
  });
}

void MultiSourceSearch::push(const Layout& layout, int32_t relays, Pacer& pacer) {
  // Listing the nodes that are touched is not worth it if most active ones are.
  const bool listed = !all_started_ || frontier_.size * 64 < active_.size;
  int32_t* const list = touched_.nodes.get();
  int64_t size = 0;
  for (int64_t first = 0; first < frontier_.size; first += chunk_size) {
    size += kernels_->push(step_, layout.out(), relays, limit_, &frontier_.nodes[first],
                           chunk_at(first, frontier_.size), listed ? list + size : nullptr);
    pacer.spend(chunk_size * 8);
  }
  const auto settle = [&](const int32_t* nodes, int count, int32_t* kept) {
    return kernels_->settle(step_, nodes, count, kept);
  };
  if (!listed) return update_active(pacer, settle);

  int32_t* const fresh = &started_.nodes[started_.size];
  std::uint8_t* const flags = flags_.data();
  const int can_start = all_started_ ? 0 : started;
  int64_t count = 0;
  for (int64_t i = 0; i < size; ++i) {
    fresh[count] = list[i];
    count += (can_start & ~flags[list[i]]) != 0;
    flags[list[i]] = started;
  }
  std::copy_n(fresh, count, &active_.nodes[active_.size]);
  started_.size += count;
  active_.size += count;
  stale_ = true;
  for (int64_t first = 0; first < size; first += chunk_size) {
    settle(list + first, chunk_at(first, size), list + first);
    tally_.keep_up(step_);
    pacer.spend(chunk_size);
  }
}

}  // namespace hopdist::search
