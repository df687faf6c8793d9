// A component with few cycles, as long chains between a few junctions.
#pragma once

#include <cstdint>
#include <vector>

#include "search/product.hpp"
#include "search/table.hpp"

namespace hopdist::search {

struct Skeleton {
  // Chain k starts with junction k at place 0. Junction `end` would be at place `size`.
  struct Chain {
    std::int32_t size, end;
    std::int32_t first_tree, last_tree;
  };
  // What hangs from a place on a chain: `height` entries of `depths`, which count from depth 1 on.
  struct Tree {
    std::int32_t chain, place, first, height;
  };
  struct Link {
    std::int32_t to, length;
  };

  std::vector<Chain> chains;
  std::vector<Tree> trees;  // In the order of their chains.
  std::vector<std::int32_t> depths;
  std::vector<std::vector<Link>> links;  // From each junction.
  std::int64_t span = 0;                 // No two nodes on chains are further apart.
  std::int64_t tallest = 0;

  // Adds one chain's part of the pairs that are not within a tree.
  void count(Pacer& pacer, std::int32_t chain, Ledger& ledger) const;
};

}  // namespace hopdist::search
