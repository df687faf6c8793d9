// Breadth-first search from up to 512 sources at once, on all threads together.
#pragma once

#include <cstdint>
#include <vector>

#include "graph/builder.hpp"
#include "runtime/buffer.hpp"
#include "search/node_set.hpp"
#include "search/tally.hpp"

namespace hopdist::search {

// The rows of the nodes that point to each node.
Rows reverse_of(Job& job, Csr graph);

class SharedPass {
 public:
  // The graph and the targets are numbered alike. There is a ledger for each of the job's threads.
  SharedPass(Job& job, const Query& query, Csr graph, Csr reverse, const Targets& targets,
             std::vector<Ledger>& ledgers);

  // Adds the pairs that start at `count` sources. The search keeps to the nodes below `limit`.
  void run(const std::int32_t* sources, std::int64_t count, std::int32_t limit);

  // Counts nothing, but raises each node's entry to its length from the farthest source that
  // reaches it, and each source's to its own longest length.
  void raise(const std::int32_t* sources, std::int64_t count, std::int32_t* lengths);

 private:
  struct Totals {
    std::int64_t changed = 0, edges = 0, finished = 0;  // The edges are those of changed nodes.
  };
  struct alignas(64) Worker {
    Step step{};
    Tally tally;
    Totals totals;
    bool finishing = false;  // Whether most nodes of its last chunk were finished.
  };

  void blank(std::int32_t limit);
  void mark_neighbours(std::int64_t edges);
  void pull(Worker& worker, std::int32_t* nodes, int count, bool filter);
  template <class Body>
  void for_each_block(std::int64_t count, std::int64_t work, Body body);

  Job& job_;
  const Query& query_;
  const Csr graph_, reverse_;
  const Targets& targets_;
  std::vector<Ledger>& ledgers_;
  const Kernels& kernels_;

  std::int32_t* raised_ = nullptr;
  std::int32_t length_ = 0;
  std::vector<Worker> workers_;
  Buffer<Lanes> before_, after_;
  Buffer<std::uint8_t> flags_;
  NodeSet sets_[3];
  NodeSet *frontier_ = &sets_[0], *changed_ = &sets_[1], *marked_ = &sets_[2];
};

}  // namespace hopdist::search
