// From the lanes that nodes gain in a batch to counts of pairs.
#pragma once

#include <cstdint>
#include <vector>

#include "search/kernels.hpp"
#include "search/layout.hpp"
#include "search/table.hpp"

namespace hopdist::search {

// What each node counts for as a target. All threads share it.
struct Targets {
  void build(const Query& query, const Layout& layout);

  // With classes, a node is in the bin of its column, if it has one. Without, it counts once as
  // itself, and is in bin (depth * 32 + p) for each bit p of the other nodes it stands for there;
  // to count double, it goes in the next bin.
  bool classes = false;
  std::vector<std::int64_t> starts;  // Each node's range of `bins`.
  std::vector<std::int32_t> bins;
  std::vector<std::uint8_t> has_bins;
  std::vector<std::int64_t> room;  // Each bin's range in a list that could hold all its nodes.
};

class Tally {
 public:
  // Starts a batch. Reorders `sources`, whose positions are the lanes.
  void start(const Query& query, const Layout& layout, const Targets& targets, Ledger& ledger,
             std::vector<std::int32_t>& sources);

  // Takes in the nodes that the step's latest chunk has changed, while they are still in the cache.
  void keep_up(const Step& step);

  // Completes the step, and with it the current length.
  void end_step(const Step& step, Pacer& pacer);

  // Completes the batch.
  void finish();

 private:
  void take(const Step& step, const std::int32_t* nodes, std::int64_t count, int shift);
  void report(std::int32_t column);
  Counter& counter(int depth) { return counters_[(length_ + depth) % weight_depths]; }

  const Query* query_ = nullptr;
  const Layout* layout_ = nullptr;
  const Targets* targets_ = nullptr;
  const Kernels* kernels_ = nullptr;
  Ledger* ledger_ = nullptr;

  std::int32_t first_ = 0, last_ = 0;  // The range of the sources, if the layout is symmetric.
  std::int64_t length_ = 0, seen_ = 0;

  // Nodes that wait to be counted once, and twice.
  struct Queue {
    std::int32_t nodes[2 * chunk_size];
    int size;
  } queues_[2]{};

  std::vector<Counter> counters_;  // A ring, for the current length and those just ahead.
  std::vector<Segment> segments_;
  std::vector<std::int64_t> sums_;
  std::vector<std::int32_t> binned_, bin_sizes_, used_bins_;
};

}  // namespace hopdist::search
