// Each row moves to the end of its place in the result, and gives up its old pages on the way. The
// rows are then read in order, and each node is appended to the front part of its higher
// neighbours' rows, which therefore rise too. A thread writes only to its own range of rows.
#include "graph/mirror.hpp"

#include "graph/pages.hpp"

namespace hopdist {
namespace {

using std::int32_t;
using std::int64_t;

constexpr int64_t step_arcs = 1 << 18, batch = 1 << 12, ahead = 32;

// Every thread reads all the arcs, so more than a few gain nothing.
constexpr int most_parts = 8;

// Counts the arcs that point to each node from `low` up to `high`.
void count_arrivals(Job& job, Csr graph, int32_t low, int32_t high, int32_t* counts) {
  int32_t own[batch + ahead] = {};
  std::fill(counts + low, counts + high, 0);
  for (int64_t first = 0, arcs = graph.indptr[high]; first < arcs; first += batch) {
    job.check();
    int64_t size = 0;
    for (int64_t at = first; at < std::min(arcs, first + batch); ++at) {
      const int32_t head = own[size] = graph.indices[at];
      size += (low <= head) & (head < high);
    }
    for (int64_t i = 0; i < size; ++i) {
      __builtin_prefetch(counts + own[i + ahead], 1);
      ++counts[own[i]];
    }
  }
}

// Fills the front parts of the rows from `low` up to `high`. `upward` has the others' lengths.
void fill_fronts(Job& job, const int64_t* upward, const Rows& graph, int32_t low, int32_t high,
                 int64_t* cursors) {
  int32_t* const indices = graph.indices.get();
  Arc own[batch + ahead];
  int64_t places[batch + ahead] = {}, size = 0;
  std::copy(graph.indptr.get() + low, graph.indptr.get() + high, cursors + low);
  const auto flush = [&] {
    job.check();
    for (int64_t i = 0; i < size; ++i) {
      if (i + ahead < size) __builtin_prefetch(cursors + own[i + ahead].head, 1);
      places[i] = cursors[own[i].head]++;
    }
    for (int64_t i = 0; i < size; ++i) {
      __builtin_prefetch(indices + places[i + ahead], 1, 2);
      indices[places[i]] = static_cast<int32_t>(own[i].tail);
    }
    size = 0;
  };
  for (int32_t node = 0; node < high; ++node) {
    const int64_t end = graph.indptr[node + 1];
    for (int64_t at = end - (upward[node + 1] - upward[node]); at < end; ++at) {
      const int32_t head = indices[at];
      own[size] = {static_cast<std::uint32_t>(node), static_cast<std::uint32_t>(head)};
      size += (low <= head) & (head < high);
      if (size == batch) flush();
    }
  }
  flush();
}

}  // namespace

Rows mirrored(Job& job, Rows upward) {
  const int32_t n = upward.n;
  const int64_t *const starts = upward.indptr.get(), arcs = starts[n];
  const int64_t parts = std::min(job.threads(), most_parts);
  Rows graph{n, make_buffer<int64_t>(n + std::size_t{1}), make_buffer<int32_t>(2 * arcs)};
  int64_t* const indptr = graph.indptr.get();

  // Ranges of rows with about as many arcs that point into each, by a sample of the arcs.
  std::vector<int32_t> sample, cuts{0};
  for (int64_t at = 0; at < arcs; at += arcs / 1024 + 1) sample.push_back(upward.indices[at]);
  std::sort(sample.begin(), sample.end());
  for (int64_t i = 1; i < parts; ++i) cuts.push_back(arcs ? sample[sample.size() * i / parts] : 0);
  cuts.push_back(n);

  {
    const Buffer<int32_t> arrivals = make_buffer<int32_t>(n);
    parallel_for(job, parts, [&](int64_t part, int) {
      count_arrivals(job, upward.view(), cuts[part], cuts[part + 1], arrivals.get());
    });
    indptr[0] = 0;
    for (int32_t node = 0; node < n; ++node) {
      indptr[node + 1] = indptr[node] + arrivals[node] + starts[node + 1] - starts[node];
    }
  }
  const int32_t* const heads = upward.indices.get();
  parallel_for(job, (arcs + step_arcs - 1) / step_arcs, [&](int64_t step, int) {
    const int64_t first = step * step_arcs, last = std::min(arcs, first + step_arcs);
    int64_t next = std::upper_bound(starts, starts + n, first) - starts;
    for (int64_t at = first, end; at < last; at = end, ++next) {
      end = std::min(starts[next], last);
      std::copy(heads + at, heads + end, graph.indices.get() + indptr[next] - (starts[next] - at));
    }
    discard(heads + first, heads + last);
  });
  upward.indices.reset();

  const Buffer<int64_t> cursors = make_buffer<int64_t>(n);
  parallel_for(job, parts, [&](int64_t part, int) {
    fill_fronts(job, starts, graph, cuts[part], cuts[part + 1], cursors.get());
  });
  return graph;
}

}  // namespace hopdist
