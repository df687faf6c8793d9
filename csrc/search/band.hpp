// Breadth-first search from up to 512 neighbouring sources in a mesh or a road map.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/buffer.hpp"
#include "search/band_kernels.hpp"
#include "search/tally.hpp"

namespace hopdist::search {

// One thread's state.
class BandSearch {
 public:
  // Adds the pairs that start at `count` of the layout's sources, from `first` on.
  void run(Job& job, const Query& query, const Layout& layout, const Targets& targets,
           std::int64_t first, std::int64_t count, Ledger& ledger);

 private:
  void search(Pacer& pacer, const Layout& layout, std::int32_t first_target,
              std::int32_t last_target);
  void search_by_sides(Pacer& pacer, const Layout& layout, std::int32_t first_target,
                       std::int32_t last_target);

  // Positions that are given out in turn. Up to `found` they have a node, and up to `filled` a row.
  struct Range {
    std::int32_t first = 0, filled = 0, found = 0;
  };
  void start(std::int32_t second_first);
  void add_source(int lane, Range& range);
  std::int32_t add_layer(Pacer& pacer, const Layout& layout, std::int32_t last_target, Range& from,
                         Range& to);
  void sweep(Pacer& pacer, const Layout& layout, std::int64_t origin, std::int64_t slide,
             std::int32_t first, std::int32_t sources_end, std::int32_t last);
  bool is_counted(std::int32_t at) const { return counted_[at / 64] >> at % 64 & 1; }

  Tally tally_;
  std::vector<std::int32_t> sources_;  // By lane. They are all in one component.

  std::int32_t capacity_ = 0;
  Buffer<Lanes> lanes_;
  Buffer<std::int32_t> order_, rows_;  // By position, which is the order in which nodes are found.
  std::vector<std::uint64_t> counted_;
  std::vector<std::int32_t> position_, long_rows_;
  Range ranges_[2];  // One for each side of a bipartite graph. Any other has only the first.
  Lanes blank_{};    // The lanes that have no source.

  struct Layer {
    std::int32_t end;
    std::int32_t reach;  // None of its rows points back by this many positions.
  };
  std::vector<Layer> layers_;
};

}  // namespace hopdist::search
