// Finding the nodes that need no search of their own, in O(n + m).
//
// Trees. A step from a node into a hanging subtree of s nodes comes one nearer to those, and goes
// one further from the other N - s. So the root of a hanging tree stands for all of it.
//
// Twins. Two nodes with the same other neighbours, adjacent or not, are equally far from everything
// else. They are found by a hash of their neighbours, and then compared.
#include "nodes/stand_ins.hpp"

#include <numeric>

#include "search/pacer.hpp"

namespace hopdist::nodes {
namespace {

using search::Pacer;
using std::int32_t;
using std::int64_t;
using std::uint64_t;

// Points each node of a hanging tree at its root.
void fold_trees(Pacer& pacer, Csr graph, StandIns& found) {
  auto &root = found.source, &below = found.below;
  std::vector<int32_t> degree(graph.n), leaves;
  for (int32_t node = 0; node < graph.n; ++node) {
    degree[node] = static_cast<int32_t>(graph.indptr[node + 1] - graph.indptr[node]);
    if (degree[node] == 1) leaves.push_back(node);
  }
  for (std::size_t next = 0; next < leaves.size(); ++next) {
    const int32_t leaf = leaves[next];
    for (const int32_t parent : pacer.row(graph, leaf)) {
      if (root[parent] != parent || parent == leaf) continue;
      root[leaf] = parent;
      below[parent] += ++below[leaf];
      if (--degree[parent] == 1) leaves.push_back(parent);
      break;
    }
  }
  for (int32_t node = 0; node < graph.n; ++node) {
    if (root[node] == node) below[node] = 0;
  }
  for (auto leaf = leaves.rbegin(); leaf != leaves.rend(); ++leaf) {
    const int64_t parent = root[*leaf];
    if (parent == *leaf) continue;
    root[*leaf] = root[parent];
    found.depth[*leaf] = found.depth[parent] + 1;
    below[*leaf] += below[parent];
  }
}

uint64_t hash(uint64_t node) {
  const uint64_t product = (node + 1) * 0x9e3779b97f4a7c15;
  return product * (product >> 32 | 1);
}

// Whether two sorted rows are equal but for naming each other.
bool are_twins(Pacer& pacer, Csr graph, int32_t a, int32_t b) {
  auto first = pacer.row(graph, a), second = pacer.row(graph, b);
  for (;; ++first.first, ++second.first) {
    if (first.first < first.last && *first.first == b) ++first.first;
    if (second.first < second.last && *second.first == a) ++second.first;
    if (first.first == first.last) return second.first == second.last;
    if (second.first == second.last || *first.first != *second.first) return false;
  }
}

// Points nodes at an earlier twin.
void fold_twins(Pacer& pacer, Csr graph, std::vector<int64_t>& stand_in) {
  struct Slot {
    std::uint32_t check;
    int32_t node;
  };
  int bits = 1;
  while (int64_t{1} << bits < int64_t{graph.n} * 3) ++bits;  // A node has two keys.
  std::vector<Slot> table(std::size_t{1} << bits, Slot{0, -1});
  for (int32_t node = 0; node < graph.n; ++node) {
    uint64_t neighbours = 0;
    for (const int32_t other : pacer.row(graph, node)) neighbours += hash(other);
    for (const uint64_t key : {neighbours, neighbours + hash(node)}) {
      const Slot own{static_cast<std::uint32_t>(key), node};
      const auto is_other = [&](Slot slot) {
        return slot.node >= 0 &&
               (slot.check != own.check || !are_twins(pacer, graph, node, slot.node));
      };
      std::size_t at = key >> (64 - bits);
      while (is_other(table[at])) at = (at + 1) & (table.size() - 1);
      if (table[at].node >= 0) {
        stand_in[node] = stand_in[table[at].node];
        break;
      }
      table[at] = own;
    }
  }
}

}  // namespace

StandIns find_stand_ins(Job& job, Csr graph, bool trees) {
  Pacer pacer(job);
  StandIns found;
  for (auto* each : {&found.source, &found.depth, &found.below}) each->resize(graph.n);
  auto& stand_in = found.source;
  std::iota(stand_in.begin(), stand_in.end(), 0);
  trees ? fold_trees(pacer, graph, found) : fold_twins(pacer, graph, stand_in);

  std::vector<int32_t> position(graph.n);
  for (int32_t node = 0; node < graph.n; ++node) {
    if (stand_in[node] != node) continue;
    position[node] = static_cast<int32_t>(found.sources.size());
    found.sources.push_back(node);
  }
  for (int64_t& each : stand_in) each = position[each];
  return found;
}

}  // namespace hopdist::nodes
