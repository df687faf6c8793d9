// Breadth-first search from one source at a time.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/buffer.hpp"
#include "search/pacer.hpp"
#include "search/table.hpp"

namespace hopdist::search {

// How many nodes a search has reached, in all and in its largest layer.
struct Reach {
  std::int64_t nodes = 0, widest = 0;
};

class SingleSearch {
 public:
  // Gets ready to search a graph. Given its `reverse`, wide layers are found from the side of the
  // nodes that are left. With `wide`, layers of so many nodes are shared by the job's threads.
  void open(Csr graph, const Csr* reverse = nullptr, std::int32_t wide = never);

  // Adds the pairs that start at each of the `count` sources.
  void run(Job& job, const Query& query, const std::int32_t* sources, std::int64_t count,
           Ledger& ledger);

  // Counts nothing, and stops at the end of the layer that makes it `enough` nodes.
  Reach probe(Job& job, std::int32_t source, std::int64_t enough);

 private:
  static constexpr std::int32_t never = std::numeric_limits<std::int32_t>::max();

  // Calls visit(length, first, last) with each layer's range of the queue, while it returns true.
  template <class Visit>
  void search(Job& job, Pacer& pacer, std::int32_t source, Visit visit);

  // Each appends to the queue the layer that follows [head, tail), and returns the new tail.
  std::int32_t cross_wide(Job& job, std::int32_t head, std::int32_t tail);
  std::int32_t look_ahead(Job& job, std::int32_t head, std::int32_t tail);
  std::int32_t look_back(Job& job, std::int32_t tail);

  Csr graph_{};
  const Csr* reverse_ = nullptr;
  std::int32_t wide_ = never;
  std::int32_t capacity_ = -1;
  bool clean_ = false;  // Whether no node is marked as seen.
  Buffer<std::int32_t> queue_;
  Buffer<std::uint8_t> seen_;
  std::vector<std::uint64_t> packed_;  // A bit for each byte of `seen_`.
};

}  // namespace hopdist::search
