// The textbook search, with a queue. It needs no preparation and costs only what it reaches, so
// it serves a handful of sources, and components that are tiny or like a string.
//
// Once a layer holds a good part of the graph, it is cheaper for each node that is left to look for
// one neighbour that has been seen (Beamer and others, "Direction-optimizing breadth-first
// search").
#include "search/single.hpp"

#include <cstring>

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;

// What an edge costs to follow forwards, in edges of the nodes that are left.
constexpr int64_t forward_price = 12;

// A thread takes so many nodes at a time: of a layer, and of the graph.
constexpr int32_t layer_span = 256, graph_span = 4096;

// Rows are prefetched this many nodes ahead.
constexpr int32_t lead = 8;

// One thread's way onto the end of the queue.
class Appender {
 public:
  Appender(int32_t* queue, std::atomic<int32_t>& tail) : queue_(queue), tail_(tail) {}
  ~Appender() { flush(); }

  void add(int32_t node) {
    nodes_[size_++] = node;
    if (size_ == graph_span) flush();
  }

 private:
  void flush() {
    std::copy_n(nodes_, size_, queue_ + tail_.fetch_add(size_));
    size_ = 0;
  }

  int32_t* queue_;
  std::atomic<int32_t>& tail_;
  int32_t size_ = 0, nodes_[graph_span];
};

}  // namespace

void SingleSearch::open(Csr graph, const Csr* reverse, int32_t wide) {
  graph_ = graph;
  reverse_ = reverse;
  wide_ = wide;
  if (graph.n <= capacity_) return;
  capacity_ = -1;
  clean_ = false;
  queue_ = make_buffer<int32_t>(graph.n + std::size_t{1});
  seen_ = make_buffer<std::uint8_t>(graph.n + std::size_t{64});
  capacity_ = graph.n;
}

template <class Visit>
void SingleSearch::search(Job& job, Pacer& pacer, int32_t source, Visit visit) {
  const Csr graph = graph_;
  const int32_t wide = wide_;
  int32_t* const queue = queue_.get();
  std::uint8_t* const seen = seen_.get();
  if (!std::exchange(clean_, false)) std::memset(seen, 0, capacity_ + std::size_t{64});
  int32_t head = 0, tail = 1;
  queue[0] = source;
  seen[source] = 1;
  for (int64_t length = 1; head < tail; ++length) {
    const int32_t layer_end = tail;
    if (tail - head >= wide) {
      tail = cross_wide(job, std::exchange(head, layer_end), tail);
    }
    for (; head < layer_end; ++head) {
      for (const int32_t node : pacer.row(graph, queue[head])) {
        queue[tail] = node;
        tail += !seen[node];
        seen[node] = 1;
      }
    }
    if (!visit(length, head, tail)) break;
  }
  if (tail > graph.n / 16) {
    std::memset(seen, 0, graph.n);
  } else {
    for (int32_t at = 0; at < tail; ++at) seen[queue[at]] = 0;
  }
  clean_ = true;
}

void SingleSearch::run(Job& job, const Query& query, const int32_t* sources, int64_t count,
                       Ledger& ledger) {
  Pacer pacer(job);
  for (int64_t i = 0; i < count; ++i) {
    const int64_t row = query.source_class ? query.source_class[sources[i]] : 0;
    search(job, pacer, sources[i], [&](int64_t length, int32_t first, int32_t last) {
      if (!query.target_class) {
        ledger.add(length, row * query.columns, last - first);
        return true;
      }
      for (int32_t at = first; at < last; ++at) {
        const int32_t column = query.target_class[queue_[at]];
        if (column >= 0) ledger.add(length, row * query.columns + column, 1);
        pacer.spend(1);
      }
      return true;
    });
  }
}

Reach SingleSearch::probe(Job& job, int32_t source, int64_t enough) {
  Pacer pacer(job);
  Reach reach;
  search(job, pacer, source, [&](int64_t, int32_t first, int32_t last) {
    reach = {last, std::max<int64_t>(reach.widest, last - first)};
    return last < enough;
  });
  return reach;
}

int32_t SingleSearch::cross_wide(Job& job, int32_t head, int32_t tail) {
  const int64_t n = graph_.n, stride = (tail - head) / 256 + 1;
  if (tail == n) return tail;
  int64_t edges = 0;
  for (int64_t at = head; at < tail; at += stride) {
    edges += stride * (graph_.indptr[queue_[at] + 1] - graph_.indptr[queue_[at]]);
  }
  const int64_t left = 2 * n + (graph_.indptr[n] / n + 1) * (n - tail);
  return reverse_ && edges * forward_price > left ? look_back(job, tail)
                                                  : look_ahead(job, head, tail);
}

int32_t SingleSearch::look_ahead(Job& job, int32_t head, int32_t tail) {
  const Csr graph = graph_;
  int32_t* const queue = queue_.get();
  std::uint8_t* const seen = seen_.get();
  const bool alone = job.threads() == 1 || tail - head <= layer_span;
  std::atomic<int32_t> end{tail};
  parallel_for(job, (tail - head - 1) / layer_span + 1, [&](int64_t span, int) {
    Pacer pacer(job);
    Appender found(queue, end);
    int32_t own_end = end;
    const int64_t first = head + span * layer_span;
    for (int64_t at = first; at < std::min<int64_t>(first + layer_span, tail); ++at) {
      if (at + 2 * lead < tail) {
        __builtin_prefetch(graph.indptr + queue[at + 2 * lead]);
        __builtin_prefetch(graph.indices + graph.indptr[queue[at + lead]]);
      }
      const auto row = pacer.row(graph, queue[at]);
      if (alone) {
        for (const int32_t node : row) {
          queue[own_end] = node;
          own_end += !seen[node];
          seen[node] = 1;
        }
        continue;
      }
      for (const int32_t node : row) __builtin_prefetch(seen + node);
      for (const int32_t node : row) {
        if (__atomic_load_n(seen + node, __ATOMIC_RELAXED)) continue;
        if (!__atomic_exchange_n(seen + node, 1, __ATOMIC_RELAXED)) found.add(node);
      }
    }
    if (alone) end = own_end;
  });
  return end;
}

// Any neighbour that has been seen is in the last layer, or the node would have been seen too.
int32_t SingleSearch::look_back(Job& job, int32_t tail) {
  const Csr reverse = *reverse_;
  const int64_t n = reverse.n, words = (n + 63) / 64, span_words = graph_span / 64;
  const int64_t spans = (words + span_words - 1) / span_words;
  packed_.resize(words);
  std::uint64_t* const packed = packed_.data();
  std::uint8_t* const seen = seen_.get();
  parallel_for(job, spans, [=](int64_t span, int) {
    for (int64_t word = span * span_words; word < std::min(words, (span + 1) * span_words);
         ++word) {
      std::uint64_t bits = 0;
      for (int part = 0; part < 8; ++part) {
        std::uint64_t bytes = 0;
        for (int i = 0; i < 8; ++i) bytes |= std::uint64_t{seen[64 * word + 8 * part + i]} << 8 * i;
        bits |= (bytes * 0x0102040810204080 >> 56) << 8 * part;  // Gathers each byte's low bit.
      }
      packed[word] = bits;
    }
  });

  std::atomic<int32_t> end{tail};
  parallel_for(job, spans, [&, reverse, packed, seen](int64_t span, int) {
    Pacer pacer(job);
    Appender found(queue_.get(), end);
    int32_t left[graph_span], count = 0;
    for (int64_t word = span * span_words; word < std::min(words, (span + 1) * span_words);
         ++word) {
      for (std::uint64_t bits = ~packed[word]; bits != 0; bits &= bits - 1) {
        const int64_t node = 64 * word + __builtin_ctzll(bits);
        if (node < n) left[count++] = static_cast<int32_t>(node);
      }
    }
    const auto was_seen = [=](std::uint32_t node) { return packed[node / 64] >> node % 64 & 1; };
    for (int32_t i = 0; i < count; ++i) {
      __builtin_prefetch(reverse.indices + reverse.indptr[left[std::min(i + 2 * lead, count - 1)]]);
      const auto row = pacer.row(reverse, left[i]);
      if (std::none_of(row.begin(), row.end(), was_seen)) continue;
      seen[left[i]] = 1;
      found.add(left[i]);
    }
  });
  return end;
}

}  // namespace hopdist::search
