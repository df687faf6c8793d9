// Counting a batch's pairs without looking at them one by one.
//
// The nodes that gained lanes are sorted into bins of targets that count alike, and each bin is
// added to a bit-sliced counter, which holds a number for every lane. Lanes that count alike, as
// sources, lie side by side, so a few masked population counts turn a counter into pairs.
#include "search/tally.hpp"

#include <numeric>

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;

constexpr int weight_bits = 32;

// Up to this many columns have a counter each, so their bins can be emptied while in the cache.
constexpr int32_t few_columns = 64;

int32_t row_of(const Query& query, const Targets& targets, int32_t node) {
  return query.source_class ? query.source_class[targets.original(node)] : 0;
}

}  // namespace

void Targets::build(const Query& query) {
  layout = nullptr;
  columns = query.target_class;
  bins.clear();
}

void Targets::build(const Query& query, const Layout& laid_out) {
  build(query);
  layout = &laid_out;
  if (columns) {
    own_columns.resize(static_cast<std::size_t>(layout->n) + 1);
    for (int32_t node = 0; node < layout->n; ++node) own_columns[node] = columns[original(node)];
    columns = own_columns.data();
    return;
  }
  starts.resize(static_cast<std::size_t>(layout->n) + 1);
  has_bins.resize(layout->n);
  for (int32_t node = 0; node < layout->n; ++node) {
    if (const int32_t index = layout->reduction.weight_of[original(node)]; index != 0) {
      const Weight& own = layout->reduction.weights[index];
      for (int depth = 0; depth < weight_depths && own[depth] > 0; ++depth) {
        for (int32_t bits = own[depth] - (depth == 0); bits != 0; bits &= bits - 1) {
          bins.push_back(depth * weight_bits + __builtin_ctz(bits));
        }
      }
    }
    starts[node + 1] = static_cast<int64_t>(bins.size());
    has_bins[node] = starts[node + 1] > starts[node];
  }
}

void Tally::start(Job& job, const Query& query, const Targets& targets, Ledger& ledger,
                  std::vector<int32_t>& sources) {
  pacer_.emplace(job);
  query_ = &query;
  targets_ = &targets;
  symmetric_ = targets.layout && targets.layout->symmetric;
  ledger_ = &ledger;
  kernels_ = &HOPDIST_ACTIVE_KERNELS(kernels);
  length_ = 1;
  seen_ = 0;
  counters_.resize(weight_depths);
  for (Counter& each : counters_) each.bound = 0;
  queues_[0].size = queues_[1].size = 0;
  first_ = sources.front();
  last_ = sources.back() + 1;
  for (const int32_t bin : used_bins_) bins_[bin].clear();  // Left by a cancelled call.
  used_bins_.clear();
  binned_ = 0;
  by_column_.resize(targets.columns && query.columns <= few_columns ? query.columns : 0);
  for (Counter& each : by_column_) each.bound = 0;
  bin_capacity_ = by_column_.empty() ? std::max(int64_t{1} << 16, int64_t{16} * query.columns)
                                     : 64 * query.columns;
  const std::size_t bins = targets.columns ? query.columns : weight_depths * weight_bits + 1;
  if (bins_.size() < bins) bins_.resize(bins);

  if (query.sums.total) {
    if (!lane_sums_) lane_sums_ = std::make_unique<LaneSums>();
    lane_sums_->start();
    lane_nodes_.clear();
    for (const int32_t node : sources) lane_nodes_.push_back(targets.original(node));
    return;
  }

  // Only one of row and weight varies, and most nodes have the first of either.
  const auto precedes = [&](int32_t a, int32_t b) {
    if (query.rows > 1) return row_of(query, targets, a) < row_of(query, targets, b);
    return targets.weight(a) < targets.weight(b);
  };
  const auto rest = std::partition(sources.begin(), sources.end(), [&](int32_t node) {
    return row_of(query, targets, node) == 0 && targets.weight_index(node) == 0;
  });
  std::sort(rest, sources.end(), precedes);
  const auto usual = static_cast<std::size_t>(rest - sources.begin());
  segments_.clear();
  for (std::size_t lane = 0; lane < sources.size(); ++lane) {
    if (lane % 64 == 0 || (lane >= usual && precedes(sources[lane - 1], sources[lane]))) {
      segments_.push_back({0, static_cast<int32_t>(lane / 64), sources[lane]});
    }
    segments_.back().mask |= std::uint64_t{1} << lane % 64;
  }
  sums_.resize(on_time_ = segments_.size());
}

void Tally::delay(const Lanes& late) {
  for (std::size_t i = 0; i < on_time_; ++i) {
    Segment part = segments_[i];
    part.mask &= late.words[part.word];
    segments_[i].mask ^= part.mask;
    if (part.mask != 0) segments_.push_back(part);
  }
  sums_.resize(segments_.size());
}

// With symmetry, a pair of nodes from two batches is counted by the later one, for both directions.
void Tally::take_chunk(const Step& step, const int32_t* nodes, int count) {
  if (binned_ > bin_capacity_) empty_bins(step);
  if (!symmetric_) return take(step, nodes, count, 0);
  for (const int shift : {0, 1}) {
    Queue& queue = queues_[shift];
    queue.size += kernels_->between(nodes, count, shift ? 0 : first_, shift ? first_ : last_,
                                    queue.nodes + queue.size);
    if (queue.size < 64) continue;
    const int whole = queue.size / 16 * 16;  // The counter is fastest on multiples of 16.
    take(step, queue.nodes, whole, shift);
    queue.size -= whole;
    std::copy_n(queue.nodes + whole, 16, queue.nodes);
  }
}

inline void Tally::put(int32_t bin, int32_t node) {
  if (bins_[bin].empty()) used_bins_.push_back(bin);
  bins_[bin].push_back(node);
}

// Counts the nodes of a chunk 2^shift times each, or leaves them in their bins to be counted.
void Tally::take(const Step& step, const int32_t* nodes, int64_t count, int shift) {
  if (count == 0) return;
  if (const int32_t* const columns = targets_->columns) {
    for (int64_t i = 0; i < count; ++i) {
      if (columns[nodes[i]] >= 0) put(columns[nodes[i]], nodes[i]);
    }
    binned_ += count;
    return;
  }
  kernels_->count(step, nodes, count, shift, counter(0));
  if (targets_->bins.empty()) return;
  const int64_t* const starts = targets_->starts.data();
  const std::uint8_t* const has_bins = targets_->has_bins.data();
  int32_t in_bins[2 * chunk_size], found = 0;
  for (int64_t i = 0; i < count; ++i) {
    in_bins[found] = nodes[i];
    found += has_bins[nodes[i]];
  }
  for (int32_t i = 0; i < found; ++i) {
    const int32_t node = in_bins[i];
    for (int64_t at = starts[node]; at < starts[node + 1]; ++at) {
      put(targets_->bins[at] + shift, node);
    }
  }
  binned_ += found;
}

void Tally::empty_bins(const Step& step) {
  for (const int32_t bin : used_bins_) {
    std::vector<int32_t>& nodes = bins_[bin];
    const auto size = static_cast<int64_t>(nodes.size());
    if (!by_column_.empty()) {
      kernels_->count(step, nodes.data(), size, 0, by_column_[bin]);
    } else if (targets_->columns) {
      kernels_->count(step, nodes.data(), size, 0, counter(0));
      report(counter(0), bin);
    } else {
      kernels_->count(step, nodes.data(), size, bin % weight_bits, counter(bin / weight_bits));
    }
    nodes.clear();
    pacer_->spend(size + static_cast<int64_t>(segments_.size()));
  }
  used_bins_.clear();
  binned_ = 0;
}

void Tally::end_step(const Step& step) {
  for (const int shift : {0, 1})
    take(step, queues_[shift].nodes, std::exchange(queues_[shift].size, 0), shift);
  empty_bins(step);
  int32_t column = 0;
  for (Counter& each : by_column_) report(each, column++);
  if (query_->sums.total) {
    lane_sums_->add(counter(0));
    counter(0).bound = 0;
  }
  report(counter(0), 0);
  ++length_;
  seen_ = 0;
}

void Tally::finish() {
  if (query_->sums.total) return lane_sums_->finish(lane_nodes_, query_->sums);
  for (int depth = 0; depth < weight_depths; ++depth, ++length_) report(counter(0), 0);
}

// Empties a counter of the current length into a column.
void Tally::report(Counter& numbers, int32_t column) {
  if (numbers.bound == 0) return;
  kernels_->sum(numbers, segments_.data(), static_cast<int64_t>(segments_.size()), sums_.data());
  numbers.bound = 0;
  if (query_->rows > 1) {
    for (std::size_t i = 0; i < segments_.size(); ++i) {
      if (sums_[i] == 0) continue;
      const int64_t row = row_of(*query_, *targets_, segments_[i].source);
      ledger_->add(length_ - (i >= on_time_), row * query_->columns + column, sums_[i]);
    }
    return;
  }
  ledger_->add(length_ - 1, column,
               std::accumulate(sums_.begin() + on_time_, sums_.end(), int64_t{0}));
  int64_t pairs[weight_depths] = {};
  for (std::size_t i = 0; i < on_time_; ++i) {
    const Weight weight = targets_->weight(segments_[i].source);
    for (int depth = 0; depth < weight_depths; ++depth) pairs[depth] += sums_[i] * weight[depth];
  }
  for (int depth = 0; depth < weight_depths; ++depth)
    ledger_->add(length_ + depth, column, pairs[depth]);
}

}  // namespace hopdist::search
