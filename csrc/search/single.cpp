// The textbook search, with a queue. It needs no preparation and costs only what it reaches, so
// it serves a handful of sources, and components that are tiny or like a string.
#include "search/single.hpp"

#include "search/pacer.hpp"

namespace hopdist::search {

void SingleSearch::run(Job& job, const Query& query, const std::int32_t* sources,
                       std::int64_t count, Ledger& ledger) {
  const Csr graph = query.graph;
  queue_.resize(static_cast<std::size_t>(graph.n) + 1);
  seen_.resize(graph.n);
  std::int32_t* const queue = queue_.data();
  std::uint8_t* const seen = seen_.data();
  Pacer pacer(job);

  for (std::int64_t i = 0; i < count; ++i) {
    const std::int32_t source = sources[i];
    const std::int64_t row = query.source_class ? query.source_class[source] : 0;
    std::int32_t head = 0, tail = 1;
    queue[0] = source;
    seen[source] = 1;
    try {
      for (std::int64_t length = 1; head < tail; ++length) {
        const std::int32_t layer_end = tail;
        for (; head < layer_end; ++head) {
          for (const std::int32_t node : pacer.row(graph, queue[head])) {
            queue[tail] = node;
            tail += !seen[node];
            seen[node] = 1;
          }
        }
        if (!query.target_class) {
          ledger.add(length, row * query.columns, tail - head);
          continue;
        }
        for (std::int32_t at = head; at < tail; ++at) {
          const std::int32_t column = query.target_class[queue[at]];
          if (column >= 0) ledger.add(length, row * query.columns + column, 1);
        }
      }
    } catch (...) {
      seen_.clear();
      throw;
    }
    for (std::int32_t at = 0; at < tail; ++at) seen[queue[at]] = 0;
  }
}

}  // namespace hopdist::search
