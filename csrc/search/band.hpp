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
  void add_layer(Pacer& pacer, const Layout& layout, std::int32_t last_target);

  Tally tally_;
  std::vector<std::int32_t> sources_;  // By lane. They are all in one component.

  std::int32_t capacity_ = 0;
  Buffer<Lanes> lanes_;
  Buffer<std::int32_t> order_, rows_;  // By position, which is the order in which nodes are found.
  Buffer<std::uint8_t> counted_;
  std::vector<std::int32_t> position_, long_rows_;
  std::int32_t found_ = 0, filled_ = 0;  // So many nodes have a position, and so many a row.

  struct Layer {
    std::int32_t end;
    std::int32_t reach;  // None of its rows points back by this many positions.
  };
  std::vector<Layer> layers_;
};

}  // namespace hopdist::search
