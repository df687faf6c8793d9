// One breadth-first search that keeps each node's length.
#pragma once

#include <cstdint>
#include <vector>

#include "search/pacer.hpp"

namespace hopdist::nodes {

class Sweep {
 public:
  // `reverse` is the graph with its arcs turned round.
  Sweep(Csr graph, Csr reverse) : graph_(graph), reverse_(reverse) {}

  // Replaces the last search, at a cost in proportion to what the two reach.
  void run(search::Pacer& pacer, std::int32_t source);

  // The length to a node, or -1 if it was not reached.
  std::int32_t length(std::int32_t node) const { return lengths_[node]; }
  std::int32_t longest() const { return lengths_[order_[size_ - 1]]; }

  // The nodes that were reached, the nearest first.
  const std::int32_t* begin() const { return order_.data(); }
  const std::int32_t* end() const { return order_.data() + size_; }
  std::int32_t size() const { return size_; }

 private:
  void push(search::Pacer& pacer, std::int32_t first, std::int32_t length);
  void pull(search::Pacer& pacer, std::int32_t length);

  Csr graph_, reverse_;
  std::vector<std::int32_t> lengths_, order_;
  std::vector<std::uint8_t> seen_;
  std::int32_t size_ = 0;
};

}  // namespace hopdist::nodes
