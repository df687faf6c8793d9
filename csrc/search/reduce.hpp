// Taking out of a graph what a search need not visit.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "search/pacer.hpp"
#include "search/unfolding.hpp"

namespace hopdist::search {

// How many nodes a node stands for, at each depth below it. At first it is 1 at depth 0.
constexpr int weight_depths = 8;
using Weight = std::array<std::int32_t, weight_depths>;

enum class Role : std::uint8_t {
  absent,  // Out of the search: folded into another node, or in a component that is left out.
  relay,   // Paths may pass through it.
  end,     // Paths need only start or stop at it.
};

class Reduction {
 public:
  enum class Extent {
    none,  // For a directed graph.
    ends,  // Keeps every node and every length.
    fold,  // Keeps only the total number of pairs at each length.
  };

  // Reduces the part of `whole` on `nodes`, which no edge leaves. The nodes that remain stay in
  // that list, in their order. With a `record`, folds are noted there in place of a correction, and
  // all weight lies at depth 0.
  void run(Job& job, Csr whole, std::vector<std::int32_t>& nodes, Extent extent,
           Unfolding* record = nullptr);

  Csr graph{};  // Numbered as before. Its rows may still name absent nodes.
  std::vector<Role> role;
  std::vector<std::int32_t> by_degree;  // The nodes that remain, by falling degree.
  std::vector<std::int32_t> weight_of;  // An index into `weights`; 0 for a node on its own.
  std::vector<Weight> weights;

  // What to add at each length to the weighted ordered pairs of `graph`. Some may be negative.
  std::array<std::int64_t, 2 * weight_depths + 1> correction{};

 private:
  void add_pairs(std::int32_t a, std::int32_t b, int length, std::int64_t times);
  void fold(std::int32_t node, std::int32_t into, int length, int depth);
  void fold_trees(Pacer& pacer, const std::vector<std::int32_t>& nodes);
  void fold_twins(Pacer& pacer, const std::vector<std::int32_t>& nodes);
  std::int64_t find_ends(Pacer& pacer, bool folding);
  void cut_between_ends(Pacer& pacer);
  void list_remaining(std::vector<std::int32_t>& nodes);

  Unfolding* record_ = nullptr;
  std::vector<std::int32_t> degree_, scratch_, indices_;
  std::vector<std::uint8_t> tries_;
  std::vector<std::uint64_t> bit_, signature_;
  std::vector<std::int64_t> indptr_;
};

}  // namespace hopdist::search
