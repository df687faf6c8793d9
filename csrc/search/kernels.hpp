// The inner loops of the bit-parallel search, compiled once for each instruction set.
#pragma once

#include <cstdint>

#include "runtime/csr.hpp"
#include "runtime/dispatch.hpp"

namespace hopdist::search {

// A set of the sources of one batch, which are its lanes. It fills one cache line.
constexpr int lane_count = 512;
struct alignas(64) Lanes {
  std::uint64_t words[lane_count / 64];
};

// Rows are pulled this many neighbours at a time.
constexpr int row_step = 4;

// A pull may look this far past the end of a row, to prefetch.
constexpr int read_ahead = 256;

// Nodes are updated and then counted this many at a time, while they are in the first cache.
constexpr int chunk_size = 128;

// A node's flags.
enum : std::uint8_t { touched = 1, started = 2, finished = 4 };

// One step of a batch: from the lanes that have reached each node, to those one edge later.
struct Step {
  const Lanes* before;
  Lanes* after;
  std::uint8_t* flags;
  std::int32_t* changed;  // The nodes that gain a lane in this step, appended.
  std::int64_t changed_count;
  Lanes spent;   // The lanes that gained no node in the last step, and so never will again.
  Lanes gained;  // The lanes that have gained one in this step.
};

// A number for each lane, in binary: planes[p] holds bit p of them all.
struct Counter {
  Lanes planes[48];
  std::int64_t bound;  // No number exceeds this, so higher planes are not in use.
};

// Some lanes of one word.
struct Segment {
  std::uint64_t mask;
  std::int32_t word;
  std::int32_t source;  // The node of one of them.
};

// The kernels append by writing first and counting afterwards, so lists need a spare slot.
struct Kernels {
  // Each node of a chunk takes the lanes of its row. Those still unfinished go to `kept`, which may
  // overlap `nodes` from below; returns how many. `dense` says that most rows in turn are pulled.
  std::int64_t (*pull)(Step& step, const std::uint32_t* starts, const std::int32_t* rows,
                       const std::int32_t* nodes, int count, std::int32_t* kept, bool dense);

  // A pull from plain rows, for lanes that are far from the cache. If there is a bitmap `wanted`,
  // only the neighbours in it are read. `finishing` says that a few may well be enough. Returns how
  // many nodes are still unfinished.
  std::int64_t (*gather)(Step& step, Csr rows, const std::uint64_t* wanted,
                         const std::int32_t* nodes, int count, bool finishing);

  // Each node gives its lanes to itself and, if it is below `relays`, to its row, where `sink`
  // replaces any larger node. If there is an `out`, unfinished nodes go there when first touched;
  // returns how many.
  std::int64_t (*push)(Step& step, Csr graph, std::int32_t relays, std::int32_t sink,
                       const std::int32_t* nodes, int count, std::int32_t* out);

  // Completes a push for a chunk of nodes, and fills `kept` as a pull does.
  std::int64_t (*settle)(Step& step, const std::int32_t* nodes, int count, std::int32_t* kept);

  // Lists the nodes from `low` up to `high`, and returns how many there are.
  int (*between)(const std::int32_t* nodes, int count, std::int32_t low, std::int32_t high,
                 std::int32_t* out);

  // Adds 2^shift to a lane's number for each of the nodes that it gained in this step.
  void (*count)(const Step& step, const std::int32_t* nodes, std::int64_t count, int shift,
                Counter& counter);

  // The sum of the numbers in each segment.
  void (*sum)(const Counter& counter, const Segment* segments, std::int64_t count,
              std::int64_t* sums);
};

HOPDIST_DECLARE_KERNELS(Kernels, kernels)

}  // namespace hopdist::search
