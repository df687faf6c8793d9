// The pairs within rooted trees, counted with no search.
#pragma once

#include <cstdint>
#include <vector>

#include "search/product.hpp"

namespace hopdist::search {

class Forest {
 public:
  // Nodes are numbered from 0, each after its parent. The parent of a root is -1.
  void build(const std::vector<std::int32_t>& parent);

  // How far the deepest node below `node` is from it.
  std::int32_t height(std::int32_t node) const { return height_[node]; }

  // Adds to `pairs`, at each length, the unordered pairs that lie in one tree.
  void count(Pacer& pacer, const std::vector<std::int32_t>& parent,
             std::vector<std::int64_t>& pairs);

  // After count(), the nodes below a root, by depth from 1 on.
  Polynomial below(std::int32_t root) const { return {&depths_[slot_[root]] + 1, height_[root]}; }

 private:
  // The nodes that hang from one place on a path, by depth from 1 on.
  struct Branch {
    std::int32_t place;
    Polynomial nodes;
  };
  void count_path(Pacer& pacer, std::int32_t top, std::int64_t* pairs);
  void count_between(Pacer& pacer, const Branch* first, const Branch* last, std::int64_t* pairs);

  std::vector<std::int32_t> height_, tallest_;  // The child of greatest height, or -1.
  std::vector<std::int32_t> slot_;              // Each path has a run of slots, from its top down.
  std::vector<std::int32_t> depths_;  // In a path's slots, all the nodes under its top, by depth.
  std::vector<std::int32_t> side_;    // By slot, the top of the tallest other path under it, or -1.
  std::vector<std::int64_t> rises_;   // More pairs, as differences from one length to the next.
  std::vector<Branch> branches_;
  std::vector<std::int32_t> upper_, lower_;
};

}  // namespace hopdist::search
