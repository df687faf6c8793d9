// Breadth-first search from one node, which changes direction as Beamer, Asanović and Patterson's
// does: once a layer holds much of the graph, the nodes that are left look for a neighbour in it.
#include "nodes/sweep.hpp"

namespace hopdist::nodes {

using std::int32_t;

void Sweep::run(search::Pacer& pacer, int32_t source) {
  const int32_t n = graph_.n;
  lengths_.resize(n, -1);
  seen_.resize(n);
  order_.resize(static_cast<std::size_t>(n) + 1);  // With a spare slot.
  for (const int32_t node : *this) lengths_[node] = -1, seen_[node] = 0;
  order_[0] = source;
  lengths_[source] = 0;
  seen_[source] = 1;
  size_ = 1;
  for (int32_t first = 0, length = 1; first < size_ && size_ < n; ++length) {
    const int32_t last = size_, layer = last - first;
    if (layer > n / 16 && layer > (n - last) / 2) {
      pull(pacer, length);
    } else {
      push(pacer, first, length);
    }
    first = last;
  }
}

// Lists what the layer from `first` on points to.
void Sweep::push(search::Pacer& pacer, int32_t first, int32_t length) {
  const Csr graph = graph_;
  int32_t* const order = order_.data();
  std::uint8_t* const seen = seen_.data();
  const int32_t last = size_;
  std::int64_t size = last;
  for (int32_t at = first; at < last; ++at) {
    if (at + 8 < last) __builtin_prefetch(graph.indices + graph.indptr[order[at + 8]]);
    for (const int32_t node : pacer.row(graph, order[at])) {
      order[size] = node;
      size += !seen[node];
      seen[node] = 1;
    }
  }
  for (; size_ < size; ++size_) lengths_[order[size_]] = length;
}

// Lists the nodes to which one that has been seen points.
void Sweep::pull(search::Pacer& pacer, int32_t length) {
  const int32_t last = size_;
  const auto is_seen = [seen = seen_.data()](int32_t node) { return seen[node] != 0; };
  for (int32_t node = 0; node < graph_.n; ++node) {
    if (is_seen(node)) continue;
    const auto row = pacer.row(reverse_, node);
    if (std::any_of(row.begin(), row.end(), is_seen)) order_[size_++] = node;
  }
  for (int32_t at = last; at < size_; ++at) lengths_[order_[at]] = length, seen_[order_[at]] = 1;
}

}  // namespace hopdist::nodes
