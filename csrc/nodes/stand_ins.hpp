// The nodes of an undirected graph whose lengths follow from those of another.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::nodes {

// A node reaches as many nodes as its stand-in, and in a component of N nodes its lengths add up to
// the stand-in's, plus depth * N - 2 * below. Where depth is 0, they are the same lengths.
struct StandIns {
  std::vector<std::int32_t> sources;  // The nodes that stand for themselves, in rising order.
  std::vector<std::int64_t> source;   // Each node's stand-in, as a position in that list.
  std::vector<std::int64_t> depth, below;
};

// With `trees`, a root stands for its hanging tree. Without, a node stands for its twins, and every
// depth is 0.
StandIns find_stand_ins(Job& job, Csr graph, bool trees);

}  // namespace hopdist::nodes
