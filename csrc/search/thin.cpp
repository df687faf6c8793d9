// Taking a component apart into chains, and the trees that hang from them.
//
// Each edge outside a spanning tree closes a cycle. The ways from its ends up to the root make the
// chains, and all else hangs. The times below are rough, in nanoseconds, and only choose a method.
#include "search/thin.hpp"

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;

constexpr int32_t outside = -1, waiting = -2;  // Positions of nodes that have none.

constexpr double node_time = 60;       // To take a node apart.
constexpr double junction_time = 120;  // For each two junctions.
constexpr double chain_time = 4;       // For each node on a chain, and each chain.

double time_to_count(const Skeleton& skeleton) {
  double nodes = 0, depths = 0, products = 0;
  for (const auto& chain : skeleton.chains) nodes += chain.size;
  for (const auto& tree : skeleton.trees)
    depths += tree.height, products += 3 + std::min(tree.height, 300);
  const double chains = skeleton.chains.size(), trees = skeleton.trees.size();
  return chains * (junction_time * chains + chain_time * (nodes + trees + skeleton.span)) +
         trees * (3 * trees + depths / 4) + products * skeleton.span / 2;
}

}  // namespace

void ThinParts::clear(bool counting) {
  counting_ = counting;
  position_.clear();
  tree_pairs.clear();
  skeletons_.clear();
  chains_.clear();
}

bool ThinParts::take(Pacer& pacer, Csr graph, const int32_t* nodes, int32_t count, double budget) {
  if ((budget -= node_time * count) < 0) return false;
  double cycles = 1 - count;
  for (int32_t i = 0; i < count; ++i)
    cycles += (graph.indptr[nodes[i] + 1] - graph.indptr[nodes[i]]) * 0.5;
  if (junction_time * 4 * cycles * cycles > budget) return false;

  position_.resize(graph.n, outside);
  if (!span(pacer, graph, nodes, count, nodes[0])) return false;
  if (closing_.empty()) {
    last_time = 0;
    if (!counting_) return true;
    forest_.build(parent_);
    forest_.count(pacer, parent_, tree_pairs);
    return true;
  }
  // With the root on a cycle, no chain is a dead end.
  if (!span(pacer, graph, nodes, count, order_[closing_[0].first])) return false;
  std::vector<int32_t> roots;
  Skeleton skeleton = trace_chains(roots);
  if ((last_time = time_to_count(skeleton)) > budget) return false;
  if (!counting_) return true;
  forest_.count(pacer, parent_, tree_pairs);
  for (const int32_t root : roots) {
    const Polynomial below = forest_.below(root);
    skeleton.depths.insert(skeleton.depths.end(), below.terms, below.terms + below.size);
  }
  for (std::size_t chain = 0; chain < skeleton.chains.size(); ++chain) {
    chains_.emplace_back(skeletons_.size(), chain);
  }
  skeletons_.push_back(std::move(skeleton));
  return true;
}

// Fails only on rows that are no undirected graph.
bool ThinParts::span(Pacer& pacer, Csr graph, const int32_t* nodes, int32_t count, int32_t root) {
  for (int32_t i = 0; i < count; ++i) position_[nodes[i]] = waiting;
  order_.assign(1, root);
  parent_.assign(1, -1);
  closing_.clear();
  position_[root] = 0;
  for (int32_t head = 0; head < static_cast<int32_t>(order_.size()); ++head) {
    for (const int32_t node : pacer.row(graph, order_[head])) {
      if (position_[node] > head) closing_.emplace_back(head, position_[node]);
      if (position_[node] != waiting) continue;
      position_[node] = static_cast<int32_t>(order_.size());
      order_.push_back(node);
      parent_.push_back(head);
    }
  }
  for (int32_t i = 0; i < count; ++i) position_[nodes[i]] = outside;
  return static_cast<int32_t>(order_.size()) == count;
}

// Leaves each node on a chain as a root of the forest. `roots` gets those from which a tree hangs.
Skeleton ThinParts::trace_chains(std::vector<int32_t>& roots) {
  const auto n = static_cast<int32_t>(parent_.size());
  // The ways up that pass each node: none if it hangs, and more than one at a junction.
  std::vector<int32_t> ways(n), junction(n, -1), depth(n), junctions;
  for (const auto& [a, b] : closing_) ways[a] = ways[b] = 2;
  ways[0] = 2;
  for (int32_t node = n; --node > 0;) ways[parent_[node]] += ways[node] > 0;

  Skeleton skeleton;
  const std::vector<int32_t> up = parent_;
  for (int32_t node = 0; node < n; ++node) {
    if (ways[node] == 0) continue;
    if (node > 0) depth[node] = depth[std::exchange(parent_[node], -1)] + 1;
    skeleton.span = std::max(skeleton.span, int64_t{2} * depth[node]);
    if (ways[node] == 1) continue;
    junction[node] = static_cast<int32_t>(junctions.size());
    junctions.push_back(node);
  }
  forest_.build(parent_);

  skeleton.links.resize(junctions.size());
  const auto link = [&](int32_t a, int32_t b, int32_t length) {
    skeleton.links[a].push_back({b, length});
    skeleton.links[b].push_back({a, length});
  };
  int32_t depths = 0;
  for (int32_t node : junctions) {
    const int32_t chain = junction[node], first_tree = static_cast<int32_t>(roots.size());
    int32_t size = 0;
    do {
      if (const int32_t height = forest_.height(node); height > 0) {
        skeleton.trees.push_back({chain, size, std::exchange(depths, depths + height), height});
        skeleton.tallest = std::max<int64_t>(skeleton.tallest, height);
        roots.push_back(node);
      }
      ++size;
      node = std::max(up[node], 0);  // The root is a chain of its own, which ends where it starts.
    } while (junction[node] < 0);
    skeleton.chains.push_back(
        {size, junction[node], first_tree, static_cast<int32_t>(roots.size())});
    link(chain, junction[node], size);
  }
  for (const auto& [a, b] : closing_) link(junction[a], junction[b], 1);
  return skeleton;
}

}  // namespace hopdist::search
