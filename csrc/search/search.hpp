// Exact counts of shortest-path lengths in a graph.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <stdexcept>
#include <vector>

#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::search {

// Some pairs at one length, in cell (row * columns + column).
struct Count {
  std::int64_t length, cell, pairs;
};

// How to search. All give the same counts, and tests ask for each by name.
enum class Route {
  automatic,
  plain,       // From one source at a time, with no shortcut.
  one_by_one,  // From one source at a time, turning round where a layer is wide.
  shared,      // All threads take each pass together, on the graph as it is.
  batches,     // On a graph that is reduced and laid out.
  bands,       // The same, by bands wherever they can serve.
  chains,      // The same, by arithmetic wherever that can serve.
};

// Which pairs to count. Arrays are borrowed, and their entries must be in range.
struct Query {
  Csr graph{};
  bool directed = false;  // If not, every edge is stored both ways.

  // Distinct nodes, in any order. Null stands for all nodes.
  const std::int32_t* sources = nullptr;
  std::int64_t source_count = 0;

  // Each *node's* class as a source, in [0, rows). Null puts all in class 0.
  const std::int32_t* source_class = nullptr;
  std::int32_t rows = 1;

  // Each node's class as a target, in [0, columns), or -1 if it is none. Null puts all in class 0.
  const std::int32_t* target_class = nullptr;
  std::int32_t columns = 1;

  // A share of the work, out of as many units as there are sources. The counts of shares that
  // tile that range add up to the whole, on any machine; a share alone has no meaning.
  std::int64_t start = 0;
  std::int64_t stop = std::numeric_limits<std::int64_t>::max();

  // TooLong is thrown rather than let the result hold more lengths than this.
  std::int64_t max_lengths = std::numeric_limits<std::int64_t>::max();

  // If set, this receives all counts in place of the result, which then holds no axis of lengths.
  // It is called by one thread at a time, with counts in any order.
  std::function<void(const std::vector<Count>&)> sink;

  // If `total` is set, passes add to these arrays, by source node, and the sink gets only the other
  // counts. It needs a row for each source, and all nodes as targets. Without `longest`, an
  // undirected graph is folded, and the entries of a share alone have no meaning.
  struct Sums {
    std::int64_t *reached = nullptr, *total = nullptr, *longest = nullptr;
  } sums;

  // Threads share their work, or stay idle, rather than take more memory than this together.
  double max_bytes = std::numeric_limits<double>::infinity();

  Route route = Route::automatic;
};

struct TooLong : std::length_error {
  TooLong() : std::length_error("the result has too many lengths") {}
};

// Scratch memory, kept from one call to the next. It serves one call at a time.
class Workspace {
 public:
  Workspace();
  Workspace(Workspace&&) noexcept;
  Workspace& operator=(Workspace&&) noexcept;
  ~Workspace();

  struct Parts;
  Parts& parts() { return *parts_; }

 private:
  std::unique_ptr<Parts> parts_;
};

// The ordered pairs of distinct nodes, at [(length * rows + row) * columns + column]. Lengths run
// from 0, where all counts are 0, to the longest found; pairs with no path are left out.
// It runs on job.threads() threads, and advances the job by one unit for each source.
std::vector<std::int64_t> count_lengths(Job& job, const Query& query, Workspace& workspace);

// About how many sources count_lengths() would search from, or take the time of. Trees, chains and
// tiny components count for little. It takes O(n + m) time.
double effort(Job& job, const Query& query);

// About the most memory that count_lengths() takes, besides the graph and the result. It exceeds
// the query's `max_bytes` only if no route can do with so little.
double working_bytes(double nodes, double arcs, bool directed, std::int64_t sources,
                     std::int64_t threads, double max_bytes);

}  // namespace hopdist::search
