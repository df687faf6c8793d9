// Components by breadth-first search, or strong ones by Tarjan's method without recursion.
//
// Tarjan's method closes a component only after all those that it points to, so one pass in that
// order finds every node that reaches a giant. All is O(n + m).
#include "sampling/giants.hpp"

#include <algorithm>

namespace hopdist::sampling {
namespace {

constexpr std::int32_t none = -1;
constexpr std::int64_t check_interval = 4096;

}  // namespace

void Giants::find(Job& job, Csr graph, bool directed, const std::int64_t* types,
                  const std::int32_t* part_of, std::int32_t parts) {
  graph_ = graph;
  directed_ = directed;
  component_.assign(graph.n, none);
  sizes_.clear();
  directed ? find_strong(job) : find_connected(job);
  giant_of_part_.assign(parts, none);
  for (std::int32_t node = 0; node < graph.n; ++node) {
    const std::int32_t part = part_of[types[node]], own = component_[node];
    if (part == none) continue;
    std::int32_t& giant = giant_of_part_[part];
    if (giant == none || sizes_[own] > sizes_[giant]) giant = own;
  }
}

void Giants::choose(Job& job, const bool* chosen) {
  reaches_.assign(sizes_.size(), false);
  for (std::size_t part = 0; part < giant_of_part_.size(); ++part) {
    if (chosen[part] && giant_of_part_[part] != none) reaches_[giant_of_part_[part]] = true;
  }
  if (!directed_) return;
  for (std::int32_t at = 0; at < graph_.n; ++at) {
    if (at % check_interval == check_interval - 1) job.check();
    const std::int32_t node = order_[at];
    std::uint8_t& found = reaches_[component_[node]];
    for (auto edge = graph_.indptr[node]; !found && edge < graph_.indptr[node + 1]; ++edge) {
      found = reaches(graph_.indices[edge]);
    }
  }
}

void Giants::find_connected(Job& job) {
  order_.resize(graph_.n + std::size_t{1});
  std::int32_t* const queue = order_.data();
  std::int32_t* const component = component_.data();
  std::int32_t head = 0, tail = 0;
  for (std::int32_t root = 0; root < graph_.n; ++root) {
    if (component[root] != none) continue;
    const auto number = static_cast<std::int32_t>(sizes_.size());
    const std::int32_t first = tail;
    component[queue[tail++] = root] = number;
    for (; head < tail; ++head) {
      if (head % check_interval == check_interval - 1) job.check();
      const std::int32_t node = queue[head];
      for (auto edge = graph_.indptr[node]; edge < graph_.indptr[node + 1]; ++edge) {
        const std::int32_t next = queue[tail] = graph_.indices[edge];
        tail += component[next] == none;
        component[next] = number;
      }
    }
    sizes_.push_back(tail - first);
  }
}

void Giants::find_strong(Job& job) {
  // A node's depth is its place on the stack of nodes whose component is still open.
  depth_.assign(graph_.n, none);
  order_.clear();
  open_.clear();
  path_.clear();
  const auto enter = [&](std::int32_t node) {
    depth_[node] = static_cast<std::int32_t>(open_.size());
    open_.push_back(node);
    path_.push_back({node, depth_[node], graph_.indptr[node]});
  };
  std::int64_t steps = 0;
  for (std::int32_t root = 0; root < graph_.n; ++root) {
    if (depth_[root] == none) enter(root);
    while (!path_.empty()) {
      if (++steps % check_interval == 0) job.check();
      Visit& visit = path_.back();
      if (visit.next < graph_.indptr[visit.node + 1]) {
        const std::int32_t next = graph_.indices[visit.next++];
        if (depth_[next] == none) {
          enter(next);
        } else if (component_[next] == none) {
          visit.low = std::min(visit.low, depth_[next]);
        }
        continue;
      }
      const std::int32_t low = visit.low, depth = depth_[visit.node];
      path_.pop_back();
      if (low < depth) {
        path_.back().low = std::min(path_.back().low, low);
        continue;
      }
      for (auto member = open_.begin() + depth; member != open_.end(); ++member) {
        component_[*member] = static_cast<std::int32_t>(sizes_.size());
        order_.push_back(*member);
      }
      sizes_.push_back(static_cast<std::int32_t>(open_.size()) - depth);
      open_.resize(depth);
    }
  }
}

}  // namespace hopdist::sampling
