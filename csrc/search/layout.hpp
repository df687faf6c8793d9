// A graph prepared for the bit-parallel search.
#pragma once

#include <cstdint>
#include <vector>

#include "search/kernels.hpp"
#include "search/reduce.hpp"
#include "search/search.hpp"
#include "search/thin.hpp"

namespace hopdist::search {

class Layout {
 public:
  // The number of batches is made a multiple of `team`. Nothing else depends on the machine.
  void build(Job& job, const Query& query, int team);

  // See search::effort(). It leaves no layout.
  double effort(Job& job, const Query& query);

  // Sources to search one by one, by their numbers in the query's graph. They are not laid out.
  std::vector<std::int32_t> lone_sources;

  ThinParts thin;  // Components that need no search. They are not laid out either.

  // All else uses new numbers, below n. No path passes through a node from `relays` on.
  std::int32_t n = 0, relays = 0;
  std::vector<std::int32_t> original;  // Each node's number in the query's graph.
  std::vector<std::int32_t> sources;   // Those of one batch tend to be close in the graph.
  std::int32_t batch_size = lane_count;
  bool deep = false;  // Whether searches advance as narrow fronts.

  // If it is not 0, the graph is searched by bands with rows of this width. It then has neither
  // reductions nor `in_nodes`, and each component is a range of numbers.
  int band_width = 0;
  std::vector<std::int32_t> component_starts;

  // Each node's side, 0 or 1, if the graph is searched by bands and every edge joins two sides.
  std::vector<std::uint8_t> sides;
  std::int32_t first_side_size = 0;

  // Whether all that counts is the total of an undirected graph. If so, `sources` is 0, 1, 2, ...
  bool symmetric = false;

  // The relays that point to each node, those of high degree first. A row is padded with the node
  // itself to one or more whole steps, and starts are counted in steps.
  std::vector<std::uint32_t> in_starts;
  std::vector<std::int32_t> in_nodes;

  // All that each node points to.
  Csr out() const { return {n, out_starts_.data(), out_nodes_.data()}; }

  Reduction reduction;  // By the numbers of the query's graph.

  // Whether the graph is folded for the sake of the query's sums, and if so the way back.
  bool folded_for_sums = false;
  Unfolding unfolding;

 private:
  void explore(Pacer& pacer, const Query& query);
  int choose_band_width(const Query& query, std::int64_t source_count) const;
  void gather_balls(Pacer& pacer);
  void sort_batches(Pacer& pacer);
  void renumber(std::int32_t all);
  void fill_out_rows(Pacer& pacer);
  void fill_in_rows(Pacer& pacer);
  bool find_sides(Pacer& pacer);

  double effort_aside_ = 0;     // That of the components that are not laid out.
  std::int64_t depth_sum_ = 0;  // Over the nodes, of the length from their component's first.
  std::vector<std::int64_t> out_starts_, slots_;
  std::vector<std::int32_t> out_nodes_, order_, number_, queue_, pulled_;
  std::vector<std::uint8_t> is_source_, seen_;
};

}  // namespace hopdist::search
