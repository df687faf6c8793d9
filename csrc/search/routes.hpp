// The two ways to search from many sources, and what they share.
#pragma once

#include <cstdint>
#include <vector>

#include "search/band.hpp"
#include "search/multi_source.hpp"
#include "search/single.hpp"

namespace hopdist::search {

struct Workspace::Parts {
  struct alignas(64) Worker {
    SingleSearch single;
    MultiSourceSearch multi;
    BandSearch band;
  };
  Layout layout;
  Targets targets;
  std::vector<Worker> workers;  // One for each thread, as are the ledgers.
  std::vector<Ledger> ledgers;
};

struct Span {
  std::int64_t begin, end;
  std::int64_t size() const { return end - begin; }
};

inline std::int64_t divide_up(std::int64_t a, std::int64_t b) { return (a + b - 1) / b; }

// Like parallel_for(), on no more than `most` threads, which are numbered from 0.
template <class Body>
void parallel_for_at_most(Job& job, std::int64_t most, std::int64_t count, Body body) {
  if (most >= job.threads()) return parallel_for(job, count, body);
  std::atomic<std::int64_t> next{0};
  parallel_for(job, most, [&](std::int64_t place, int) {
    for (std::int64_t item; (item = next++) < count; job.check()) {
      body(item, static_cast<int>(place));
    }
  });
}

// What the ways to search hold in memory, in bytes.
struct Footprint {
  Footprint(double nodes, double arcs, bool directed, std::int64_t threads);

  // How many threads can hold `each`, if all hold `common` together. It is at least one.
  static std::int64_t threads_within(double limit, double common, double each) {
    return static_cast<std::int64_t>(std::clamp((limit - common) / (each + 1), 1.0, 1e6));
  }

  double single;       // A thread's search from one source.
  double own_pass;     // A thread's own pass.
  double shared_pass;  // A pass of all threads, with the reverse of a directed graph.
  double layout;       // The prepared graph.
};

// Searches the query's graph as it is. Returns false, having counted nothing, if a layout is
// better.
bool search_directly(Job& job, const Query& query, const std::int32_t* sources, std::int64_t count,
                     Workspace::Parts& parts);

// Lays the graph out, and counts a share of the `units`.
void search_in_batches(Job& job, const Query& query, Span share, std::int64_t units,
                       Workspace::Parts& parts);

// Up to this many sources, searches from one at a time cost less than a pass.
constexpr std::int64_t few_sources = 8;

// From this many nodes on, a search has enough work in each step for several threads.
constexpr std::int32_t large_graph = 1 << 15;

}  // namespace hopdist::search
