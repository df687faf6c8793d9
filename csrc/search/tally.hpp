// From the lanes that nodes gain in a batch to counts of pairs.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "search/kernels.hpp"
#include "search/lane_sums.hpp"
#include "search/layout.hpp"
#include "search/table.hpp"

namespace hopdist::search {

// What each node counts for as a target. All threads share it.
struct Targets {
  void build(const Query& query);  // By the numbers of the query's graph.
  void build(const Query& query, const Layout& layout);

  std::int32_t original(std::int32_t node) const { return layout ? layout->original[node] : node; }
  std::int32_t weight_index(std::int32_t node) const {
    return bins.empty() ? 0 : layout->reduction.weight_of[layout->original[node]];
  }
  Weight weight(std::int32_t node) const {
    return bins.empty() ? Weight{1} : layout->reduction.weights[weight_index(node)];
  }

  const Layout* layout = nullptr;

  // With classes, a node is in the bin of its column, unless that is -1.
  const std::int32_t* columns = nullptr;
  std::vector<std::int32_t> own_columns;

  // Without, it counts once as itself, and is in bin (depth * 32 + p) for each bit p of the other
  // nodes it stands for there; to count double, it goes in the next bin.
  std::vector<std::int64_t> starts;  // Each node's range of `bins`.
  std::vector<std::int32_t> bins;
  std::vector<std::uint8_t> has_bins;
};

class Tally {
 public:
  // Starts a batch. Reorders `sources`, whose positions are the lanes.
  void start(Job& job, const Query& query, const Targets& targets, Ledger& ledger,
             std::vector<std::int32_t>& sources);

  // Says that these lanes start one step after the others. It is not for sums or weights.
  void delay(const Lanes& late);

  // Takes in the nodes that the step's latest chunk has changed, while they are still in the cache.
  void take_chunk(const Step& step, const std::int32_t* nodes, int count);
  void keep_up(const Step& step) {
    const std::int64_t first = std::exchange(seen_, step.changed_count);
    take_chunk(step, step.changed + first, static_cast<int>(seen_ - first));
  }

  // The counter of the current length, for targets that have neither class nor weight.
  Counter& counter() { return counter(0); }

  // Completes the step, and with it the current length.
  void end_step(const Step& step);

  // Completes the batch.
  void finish();

 private:
  void take(const Step& step, const std::int32_t* nodes, std::int64_t count, int shift);
  void put(std::int32_t bin, std::int32_t node);
  void empty_bins(const Step& step);
  void report(Counter& counter, std::int32_t column);
  Counter& counter(int depth) { return counters_[(length_ + depth) % weight_depths]; }

  std::optional<Pacer> pacer_;
  const Query* query_ = nullptr;
  const Targets* targets_ = nullptr;
  const Kernels* kernels_ = nullptr;
  Ledger* ledger_ = nullptr;

  bool symmetric_ = false;
  std::int32_t first_ = 0, last_ = 0;  // The range of the sources, if the layout is symmetric.
  std::int64_t length_ = 0, seen_ = 0;

  // Nodes that wait to be counted once, and twice.
  struct Queue {
    std::int32_t nodes[2 * chunk_size];
    int size;
  } queues_[2]{};

  std::vector<Counter> counters_;   // A ring, for the current length and those just ahead.
  std::vector<Counter> by_column_;  // If the columns are few.
  std::vector<Segment> segments_;
  std::size_t on_time_ = 0;  // The segments from here on are delayed.
  std::vector<std::int64_t> sums_;
  std::vector<std::vector<std::int32_t>> bins_;
  std::vector<std::int32_t> used_bins_;
  std::int64_t binned_ = 0, bin_capacity_ = 0;

  // If the query asks for sums: those of the lanes, and each lane's node in the query's graph.
  std::unique_ptr<LaneSums> lane_sums_;
  std::vector<std::int32_t> lane_nodes_;
};

}  // namespace hopdist::search
