// Whether rows from outside, such as a file's, are those of a simple graph, in one pass over them.
//
// Rows are symmetric if the arcs that point up are the reverses of those that point down. The two
// sets are compared by the sums of a keyed 64-bit hash, which needs no memory and no random access.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist {

inline std::uint64_t edge_hash(std::uint64_t low, std::uint64_t high, std::uint64_t key) {
  std::uint64_t x = (low << 32 | high) ^ key;
  x = (x ^ x >> 32) * 0x9e3779b97f4a7c15;
  x = (x ^ x >> 29) * 0xbf58476d1ce4e5b9;
  return x ^ x >> 32;
}

// Every row rises and lacks its own node; and unless `directed`, every arc has its reverse.
inline bool is_simple(Job& job, const Csr& graph, bool directed, std::uint64_t key) {
  constexpr std::int64_t span = 1 << 12;
  std::atomic<std::uint64_t> balance{0};
  std::atomic<bool> simple{true};
  parallel_for(job, (graph.n + span - 1) / span, [&](std::int64_t piece, int) {
    const std::int64_t last = std::min<std::int64_t>(graph.n, (piece + 1) * span);
    std::uint64_t sum = 0;
    bool rising = true;
    for (std::int64_t node = piece * span; node < last; ++node) {
      std::int64_t before = -1;
      for (std::int64_t at = graph.indptr[node]; at < graph.indptr[node + 1]; ++at) {
        const std::int64_t other = graph.indices[at];
        rising &= (other > before) & (other != node);
        before = other;
        const std::uint64_t hash = edge_hash(std::min(node, other), std::max(node, other), key);
        const std::uint64_t down = -static_cast<std::uint64_t>(other < node);
        sum += (hash ^ down) - down;
      }
    }
    balance += sum;
    if (!rising) simple = false;
  });
  return simple && (directed || balance == 0);
}

}  // namespace hopdist
