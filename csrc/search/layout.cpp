// Preparing a graph for the search, in O(n + m).
//
// A batch works on a node from when its first source arrives there until its last one does, so the
// sources of a batch should be about equally far from everything. In a small world, runs of a
// breadth-first order from the largest hub are; in a deep graph, compact balls are. Nodes are
// numbered in that order too, which keeps neighbours close in memory, except that each batch is
// sorted by the length of its rows, which lets the processor predict where a row ends.
#include "search/layout.hpp"

#include "search/band_kernels.hpp"
#include "search/cells.hpp"
#include "search/sort.hpp"

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;

// Up to this many nodes, a component is searched faster than it is laid out.
constexpr int32_t tiny_component = 12;

// If a batch's part of a component's mean depth is this much, its sources seldom reach a node
// together, and are better searched one by one.
constexpr int64_t stringy_depth = 120;

// Bands are numbered afresh for each batch, which takes this mean depth to repay.
constexpr int64_t banded_depth = 16;

// About what a search takes for all pairs of a component, in nanoseconds.
double search_time(double nodes, double mean_depth) {
  return nodes * (50 + nodes * std::min(0.01 * mean_depth, 4.0));
}

int64_t steps(int64_t entries) { return (std::max<int64_t>(entries, 1) + row_step - 1) / row_step; }

}  // namespace

void Layout::build(Job& job, const Query& query, int team) {
  Pacer pacer(job);
  thin.clear(true);
  explore(pacer, query);

  const auto is_source = [this](int32_t node) { return is_source_[node] != 0; };
  symmetric = !query.directed && query.rows == 1 && !query.target_class &&
              std::all_of(order_.begin(), order_.end(), is_source);
  band_width = choose_band_width(query, std::count_if(order_.begin(), order_.end(), is_source));
  using Extent = Reduction::Extent;
  const bool reducible = !query.directed && band_width == 0;
  folded_for_sums = reducible && query.sums.total && !query.sums.longest;
  if (folded_for_sums) unfolding.start(query.graph.n, order_, component_starts);
  const Extent extent = symmetric || folded_for_sums ? Extent::fold : Extent::ends;
  reduction.run(job, query.graph, order_, reducible ? extent : Extent::none,
                folded_for_sums ? &unfolding : nullptr);
  if (folded_for_sums) unfolding.pass_on(is_source_);
  n = static_cast<int32_t>(order_.size());

  const int64_t count = std::count_if(order_.begin(), order_.end(), is_source);
  int64_t batches = std::max<int64_t>((count + lane_count - 1) / lane_count, 1);
  if (batches > team) batches = (batches + team - 1) / team * team;
  batch_size = static_cast<int32_t>(std::max<int64_t>((count + batches - 1) / batches, 1));

  if (band_width > 0) {
    gather_cells(job, query.graph, order_, component_starts, batch_size);
    original = order_;
    relays = n;
  } else {
    if (deep) gather_balls(pacer);
    sort_batches(pacer);
  }
  renumber(query.graph.n);
  fill_out_rows(pacer);
  if (band_width == 0) fill_in_rows(pacer);
  if (band_width == 0 || !find_sides(pacer)) sides.clear();
}

double Layout::effort(Job& job, const Query& query) {
  Pacer pacer(job);
  thin.clear(false);
  explore(pacer, query);
  const auto is_source = [this](int32_t node) { return is_source_[node] != 0; };
  if (std::all_of(order_.begin(), order_.end(), is_source)) {
    reduction.run(job, query.graph, order_, Reduction::Extent::fold);
  }
  return effort_aside_ +
         static_cast<double>(std::count_if(order_.begin(), order_.end(), is_source));
}

// Bands suit a deep graph of low degrees, where sources lie side by side and few nodes would fold.
int Layout::choose_band_width(const Query& query, int64_t source_count) const {
  const auto size = static_cast<int64_t>(order_.size());
  if (query.directed || query.target_class || 2 * source_count <= size) return 0;
  const bool forced = query.route == Route::bands;
  if (!forced && (!deep || depth_sum_ < banded_depth * size)) return 0;
  int64_t with_degree[widest_band_row + 1] = {}, long_entries = 0;
  for (const int32_t node : order_) {
    const int64_t degree = query.graph.indptr[node + 1] - query.graph.indptr[node];
    if (degree <= widest_band_row)
      ++with_degree[degree];
    else
      long_entries += degree;
  }
  if (long_entries >> 29 || size >> 28) return 0;  // Long rows are found by 32-bit numbers.
  if (!forced && (long_entries > size || with_degree[1] > size / 8)) return 0;
  for (const int width : {3, 4, 6}) {
    const int64_t fit = std::accumulate(with_degree, with_degree + width + 1, int64_t{0});
    if (size - fit <= size / 16) return width;
  }
  return widest_band_row;
}

// Lists in breadth-first order all that the sources can reach, but for components that are
// tiny, thin or stringy.
void Layout::explore(Pacer& pacer, const Query& query) {
  const Csr graph = query.graph;
  const bool pooled = !query.directed && query.rows == 1 && !query.target_class;
  lone_sources.clear();
  is_source_.assign(query.graph.n, query.sources == nullptr);
  for (int64_t i = 0; query.sources && i < query.source_count; ++i)
    is_source_[query.sources[i]] = 1;
  effort_aside_ = 0;
  component_starts.assign(1, 0);
  depth_sum_ = 0;
  seen_.assign(graph.n, 0);
  order_.resize(static_cast<std::size_t>(graph.n) + 1);
  int32_t* const order = order_.data();
  std::uint8_t* const seen = seen_.data();
  int32_t tail = 0, widest = 0;

  const auto visit = [&](int32_t root) {
    const int32_t first = tail;
    int32_t width = 0;
    int64_t depth = 0, depth_sum = 0;
    order[tail++] = root;
    seen[root] = 1;
    for (int32_t head = first; head < tail && tail < graph.n;) {
      for (const int32_t layer_end = tail; head < layer_end && tail < graph.n; ++head) {
        for (const int32_t node : pacer.row(graph, order[head])) {
          order[tail] = node;
          tail += !seen[node];
          seen[node] = 1;
        }
      }
      width = std::max(width, tail - head);
      depth_sum += ++depth * (tail - head);
    }
    const int32_t size = tail - first;
    const int64_t mean_depth = depth_sum / size;
    const auto count_sources = [&]() -> int64_t {
      return std::count_if(order + first, order + tail,
                           [&](int32_t node) { return is_source_[node]; });
    };
    // Shallower trees fold away whole.
    const bool eager = query.route == Route::chains;
    if (pooled && (eager || depth > weight_depths) && count_sources() == size &&
        thin.take(pacer, graph, order + first, size,
                  eager ? 1e30 : search_time(size, mean_depth))) {
      effort_aside_ += size * thin.last_time / search_time(size, mean_depth);
      tail = first;
      return;
    }
    const bool stringy = mean_depth >= stringy_depth && query.route != Route::bands &&
                         mean_depth * lane_count >= stringy_depth * count_sources();
    if (query.directed || (size > tiny_component && !stringy)) {
      widest = std::max(widest, width);
      depth_sum_ += depth_sum;
      component_starts.push_back(tail);
      return;
    }
    if (size > tiny_component) effort_aside_ += static_cast<double>(count_sources());
    for (int32_t at = first; at < tail; ++at) {
      if (is_source_[order[at]]) lone_sources.push_back(order[at]);
    }
    tail = first;
  };

  int32_t hub = -1;
  int64_t most = -1;
  for (int32_t node = 0; node < graph.n; ++node) {
    const int64_t degree = graph.indptr[node + 1] - graph.indptr[node];
    if (degree > most && is_source_[node]) hub = node, most = degree;
  }
  if (hub >= 0) visit(hub);
  for (int32_t node = 0; node < graph.n; ++node) {
    // A source with no edge starts no path.
    if (is_source_[node] && !seen[node] && graph.indptr[node + 1] > graph.indptr[node]) visit(node);
  }
  order_.resize(tail);
  deep = widest < tail / 8;
}

// Reorders the nodes as balls of one batch each, grown among the nodes that are left.
void Layout::gather_balls(Pacer& pacer) {
  const Csr graph = reduction.graph;
  seen_.assign(graph.n, 1);
  for (const int32_t node : order_) seen_[node] = 0;
  queue_.resize(order_.size() + 1);
  std::size_t tail = 0;
  // Going inwards from the rim leaves fewer scraps than going outwards.
  for (auto seed = order_.rbegin(); seed != order_.rend(); ++seed) {
    if (seen_[*seed]) continue;
    const std::size_t full = n - (n - 1 - tail) / batch_size * batch_size;
    std::size_t head = tail;
    queue_[tail++] = *seed;
    seen_[*seed] = 1;
    for (; head < tail && tail < full; ++head) {
      for (const int32_t node : pacer.row(graph, queue_[head])) {
        queue_[tail] = node;
        tail += !seen_[node];
        seen_[node] = 1;
        if (tail == full) break;
      }
    }
  }
  std::reverse_copy(queue_.begin(), queue_.begin() + n, order_.begin());
}

void Layout::sort_batches(Pacer& pacer) {
  const Csr graph = reduction.graph;
  const auto& role = reduction.role;
  pulled_.assign(graph.n, 0);
  for (int32_t node = 0; node < graph.n; ++node) {
    if (role[node] != Role::relay) continue;
    for (const int32_t other : pacer.row(graph, node)) ++pulled_[other];
  }

  // Ends go last, except in a deep graph, where a batch of them would be scattered.
  const auto goes_last = [&](int32_t node) { return !deep && role[node] == Role::end; };
  relays = n - static_cast<int32_t>(std::count_if(order_.begin(), order_.end(), goes_last));
  queue_.resize(n);
  sort_by_key(order_.data(), n, 1, queue_.data(), goes_last);
  original.resize(n);
  constexpr int32_t longest = 16;
  for (int32_t first = 0, last; first < n; first = last) {
    last = first + std::min(batch_size - first % batch_size, (first < relays ? relays : n) - first);
    sort_by_key(&queue_[first], last - first, longest, &original[first], [&](int32_t node) {
      return longest - std::min<int64_t>(steps(pulled_[node]), longest);
    });
  }
}

void Layout::renumber(std::int32_t all) {
  number_.assign(all, n);
  sources.clear();
  for (int32_t node = 0; node < n; ++node) {
    number_[original[node]] = node;
    if (is_source_[original[node]]) sources.push_back(node);
  }
}

void Layout::fill_out_rows(Pacer& pacer) {
  const Csr graph = reduction.graph;
  out_starts_.resize(static_cast<std::size_t>(n) + 1);
  out_nodes_.resize(graph.indptr[graph.n]);
  int64_t out_size = 0;
  for (int32_t node = 0; node < n; ++node) {
    for (const int32_t to : pacer.row(graph, original[node])) {
      out_nodes_[out_size] = number_[to];
      out_size += number_[to] < n;
    }
    out_starts_[node + 1] = out_size;
  }
}

bool Layout::find_sides(Pacer& pacer) {
  constexpr std::uint8_t unknown = 2;
  sides.assign(n, unknown);
  queue_.resize(n);
  for (int32_t root = 0, head = 0, tail = 0; root < n; ++root) {
    if (sides[root] != unknown) continue;
    for (sides[queue_[tail++] = root] = 0; head < tail; ++head) {
      const std::uint8_t side = sides[queue_[head]];
      for (const int32_t node : pacer.row(out(), queue_[head])) {
        if (sides[node] == side) return false;
        if (sides[node] == unknown) sides[queue_[tail++] = node] = !side;
      }
    }
  }
  first_side_size = static_cast<int32_t>(std::count(sides.begin(), sides.end(), 0));
  return true;
}

void Layout::fill_in_rows(Pacer& pacer) {
  in_starts.resize(static_cast<std::size_t>(n) + 1);
  slots_.resize(n);
  int64_t in_steps = 0;
  for (int32_t node = 0; node < n; ++node) {
    slots_[node] = in_steps * row_step;
    in_steps += steps(pulled_[original[node]]);
    in_starts[node + 1] = static_cast<std::uint32_t>(in_steps);
  }
  if (in_steps >> 32) throw std::length_error("the graph has too many edges to search");

  in_nodes.resize(in_steps * row_step + read_ahead);
  for (int32_t node = 0; node < n; ++node) {
    std::fill_n(&in_nodes[int64_t{in_starts[node + 1] - 1} * row_step], row_step, node);
  }
  for (const int32_t relay : reduction.by_degree) {
    if (reduction.role[relay] != Role::relay) continue;
    const int32_t from = number_[relay];
    for (const int32_t to : pacer.row(out(), from)) in_nodes[slots_[to]++] = from;
  }
}

}  // namespace hopdist::search
