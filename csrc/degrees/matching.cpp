// The configuration model with blocks, made simple by swaps.
//
// Exchanging the nodes at two edge ends in one block keeps every degree and every count of edges
// between blocks. Shuffling each block's ends thus gives a uniform matching, and if that has no
// loop or repeat it is a uniform simple graph. Otherwise each faulty edge is swapped with random
// ends, by swaps that add no fault, until none is left. That repair is biased, so it is followed
// by swaps from the chain whose stationary law is uniform on simple graphs.
//
// Around hubs and cliques the last faults can circle for ever. Where any graph will do, a fault
// therefore costs more the longer both its nodes have been at fault, which drives it elsewhere,
// even at the price of a second one.
//
// Single swaps cannot reverse a directed triangle, or make some changes across blocks, without
// passing through a fault. Two at once can.
#include "degrees/matching.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "degrees/edge_set.hpp"
#include "runtime/buffer.hpp"

namespace hopdist::degrees {
namespace {

// The mixing that follows a repair is in proportion to its faults, up to that of a whole graph.
constexpr std::int64_t swaps_per_fault = 100, swaps_per_edge = 10, swaps_per_double = 10;

// Small graphs get the effort of one with this many edges.
constexpr std::int64_t least_edges = 200;

// What a fault costs before any blame.
constexpr std::int64_t blameless_cost = 1000;

// How far ahead of its use a random place in memory is asked for.
constexpr std::int64_t ahead = 32;

class Matching {
 public:
  Matching(const std::int32_t* ends, std::int64_t size, const std::int32_t* blocks,
           std::int32_t nodes, std::int32_t twins, Random random, Job& job)
      : size_(size),
        ends_(make_buffer<std::int32_t>(size)),
        blocks_(blocks),
        nodes_(nodes),
        twins_(twins),
        random_(random),
        job_(job),
        by_block_(make_buffer<std::int64_t>(size)),
        first_(nodes + std::size_t{2}),
        faulty_(size / 2),
        edges_(size / 2, twins) {
    for (std::int64_t end = 0; end < size; ++end) {
      tick();
      ends_[end] = ends[end];
      ++first_[blocks[ends_[end]] + std::size_t{2}];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (std::int64_t end = 0; end < size; ++end) {
      tick();
      by_block_[first_[blocks[ends_[end]] + 1]++] = end;
    }
  }

  // Fisher and Yates's shuffle within each block, drawn a stretch at a time.
  void shuffle() {
    for (std::int32_t block = 0; block < nodes_; ++block) {
      const std::int64_t* own = by_block_.get() + first_[block];
      for (std::int64_t left = first_[block + 1] - first_[block]; left > 1; left -= ahead) {
        tick();
        const std::int64_t count = std::min(ahead, left);
        std::int64_t picks[ahead];
        for (std::int64_t i = 0; i < count; ++i) {
          picks[i] = static_cast<std::int64_t>(random_.below(left - i));
          __builtin_prefetch(own + picks[i]);
        }
        for (std::int64_t i = 0; i < count; ++i) __builtin_prefetch(&ends_[own[picks[i]]]);
        for (std::int64_t i = 0; i < count; ++i) {
          std::swap(ends_[own[left - 1 - i]], ends_[own[picks[i]]]);
        }
      }
    }
  }

  std::int64_t find_faults() {
    for (std::int64_t end = 0; end < size_; end += 2) {
      tick();
      if (end + ahead < size_) edges_.prefetch(ends_[end + ahead], ends_[end + ahead + 1]);
      enter(end);
    }
    return static_cast<std::int64_t>(faults_.size());
  }

  bool repair(std::int64_t attempts, bool blaming) {
    if (blaming) blame_.resize(nodes_);
    for (; !faults_.empty() && attempts > 0; --attempts) {
      tick();
      std::swap(faults_[random_.below(faults_.size())], faults_.back());
      const std::int64_t end = 2 * faults_.back() + static_cast<std::int64_t>(random_.below(2));
      faults_.pop_back();
      if (!edges_.allows(ends_[end], ends_[end ^ 1])) move_fault(end);
      enter(end);
      if (attempts % 4 == 0) mix(1);  // Sound edges may stand in the way.
    }
    return faults_.empty();
  }

  void mix(std::int64_t swaps) {
    for (; swaps > 0 && size_ > 0; --swaps) swap(static_cast<std::int64_t>(random_.below(size_)));
  }

  // Two swaps at one edge of a simple graph. They are as likely as the two that undo them.
  void swap_twice() {
    const auto i = static_cast<std::int64_t>(random_.below(size_)), j = partner(i);
    const auto k = i ^ static_cast<std::int64_t>(random_.below(2)), l = partner(k);
    if (i / 2 == j / 2 || i / 2 == l / 2 || j / 2 == l / 2) return;
    const std::int64_t moved[] = {i, j, l};
    const auto erase = [this](std::int64_t end) { edges_.erase(ends_[end], ends_[end ^ 1]); };
    const auto add = [this](std::int64_t end) { return edges_.insert(ends_[end], ends_[end ^ 1]); };
    std::for_each(moved, moved + 3, erase);
    std::swap(ends_[i], ends_[j]), std::swap(ends_[k], ends_[l]);
    const std::int64_t* fault = std::find_if_not(moved, moved + 3, add);
    if (fault == moved + 3) return;
    std::for_each(moved, fault, erase);
    std::swap(ends_[k], ends_[l]), std::swap(ends_[i], ends_[j]);
    std::for_each(moved, moved + 3, add);
  }

  Rows graph() {
    GraphBuilder builder(job_, nodes_ - twins_, twins_ > 0, static_cast<double>(size_ / 2),
                         Arrival::any);
    builder.add(1, [this](std::int64_t, GraphBuilder::Sink& sink) {
      for (std::int64_t end = 0; end < size_; end += 2) {
        sink.add(ends_[end], ends_[end + 1] - twins_);
      }
    });
    return builder.finish();
  }

 private:
  void tick() {
    if (++ticks_ % 1024 == 0) job_.check();
  }

  std::int64_t partner(std::int64_t end) {
    const std::int32_t block = blocks_[ends_[end]];
    return by_block_[first_[block] + random_.below(first_[block + 1] - first_[block])];
  }

  // Swaps an end with a random one, if their edges are sound and stay so.
  void swap(std::int64_t i) {
    tick();
    const std::int64_t j = partner(i);
    const std::int32_t u = ends_[i], v = ends_[i ^ 1], x = ends_[j], y = ends_[j ^ 1];
    edges_.prefetch(u, y), edges_.prefetch(u, v), edges_.prefetch(x, y);
    if (faulty_[i / 2] || faulty_[j / 2] || !edges_.allows(x, v) || !edges_.allows(u, y)) return;
    edges_.erase(u, v), edges_.erase(x, y);
    edges_.insert(x, v), edges_.insert(u, y);
    std::swap(ends_[i], ends_[j]);
  }

  // Puts an end's edge in the set, or else among the faults.
  void enter(std::int64_t end) {
    faulty_[end / 2] = !edges_.insert(ends_[end], ends_[end ^ 1]);
    if (faulty_[end / 2]) faults_.push_back(end / 2);
  }

  std::int64_t cost(std::int32_t u, std::int32_t v) const {
    return blameless_cost + std::min(blame_[u], blame_[v]);
  }

  // Swaps an end of a faulty edge with a random one, unless that adds to the faults or their cost.
  void move_fault(std::int64_t i) {
    const std::int64_t j = partner(i);
    const std::int32_t u = ends_[i], v = ends_[i ^ 1], x = ends_[j], y = ends_[j ^ 1];
    if (i / 2 == j / 2) return;
    const bool first = edges_.allows(x, v), second = edges_.allows(u, y);
    if (blame_.empty()) {
      if (!first && !second) return;
    } else {
      ++blame_[u], ++blame_[v];
      const std::int64_t before = cost(u, v) + (faulty_[j / 2] ? cost(x, y) : 0);
      if ((first ? 0 : cost(x, v)) + (second ? 0 : cost(u, y)) > before) return;
    }
    std::swap(ends_[i], ends_[j]);
    if (faulty_[j / 2]) return;  // It is listed already, and will be looked at again.
    edges_.erase(x, y);
    enter(j);
  }

  std::int64_t size_;
  Buffer<std::int32_t> ends_;
  const std::int32_t* blocks_;
  std::int32_t nodes_, twins_;
  Random random_;
  Job& job_;
  Buffer<std::int64_t> by_block_;    // The ends, sorted by block.
  std::vector<std::int64_t> first_;  // Where each block starts among them.
  std::vector<bool> faulty_;         // The edges that are not in the set.
  std::vector<std::int64_t> faults_;
  std::vector<std::int64_t> blame_;  // The attempts that each node has been at fault in.
  EdgeSet edges_;
  std::uint64_t ticks_ = 0;
};

}  // namespace

std::optional<Rows> rewire(const std::int32_t* ends, std::int64_t size, const std::int32_t* blocks,
                           std::int32_t nodes, std::int32_t twins, bool shuffle,
                           std::int64_t attempts, Random random, Job& job) {
  const std::int64_t edges = std::max(size / 2, least_edges);
  Matching matching(ends, size, blocks, nodes, twins, random, job);
  if (shuffle) matching.shuffle();
  const std::int64_t faults = matching.find_faults();
  if (!matching.repair(attempts * edges, !shuffle)) return {};
  // A given start may be far from typical, and is mixed for longer than a repaired one.
  const std::int64_t swaps = attempts > 0
                                 ? std::min(swaps_per_fault * faults, swaps_per_edge * edges)
                                 : 5 * swaps_per_edge * edges;
  for (std::int64_t done = 0; done < swaps && size > 0; done += swaps_per_double) {
    matching.mix(swaps_per_double);
    if (twins || !shuffle) matching.swap_twice();
  }
  return matching.graph();
}

}  // namespace hopdist::degrees
