// The inner loop of the search by bands, compiled once for each instruction set.
#pragma once

#include "search/kernels.hpp"

namespace hopdist::search {

// Rows of a band have 3, 4, 6 or this many entries.
constexpr int widest_band_row = 8;

struct Band {
  // The lanes of node i are read at store[origin + i], and written `slide` places before that.
  Lanes* store;
  std::int64_t origin, slide;

  // A short row is padded with its own node. A long one starts with ~k, and is long_rows[k] nodes
  // that follow there.
  int width;
  const std::int32_t *rows, *long_rows;

  const std::uint64_t* counted;  // A bit for each node that is a target, and a spare word.
};

struct BandKernels {
  // Each node of a range takes the lanes of its row. A target adds 2^shift to those that it gains.
  void (*sweep)(const Band& band, std::int32_t first, std::int32_t last, int shift,
                Counter& counter);
};

HOPDIST_DECLARE_KERNELS(BandKernels, band_kernels)

}  // namespace hopdist::search
