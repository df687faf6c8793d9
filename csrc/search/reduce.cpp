// Exact reductions of an undirected graph, each in O(n + m).
//
// Trees. Every path out of a hanging tree passes its root, so the root can stand for the tree. Its
// weight is the polynomial w(x) that counts the tree's nodes by depth, and two nodes at distance d
// stand for the pairs x^d w(x) w'(x). Pairs within a tree are counted as its branches are joined.
//
// Twins. Two nodes with the same other neighbours are equally far from everything else, so one can
// stand for both.
//
// Ends. If a neighbour v of u is adjacent to all u's other neighbours, a shortest path through u
// can pass through v instead, so u need not pass anything on. An edge between two ends then serves
// that pair alone: cutting it moves the pair from length 1 to 2, which is corrected for. In social
// graphs most nodes are ends, and the cuts turn many into leaves and twins.
#include "search/reduce.hpp"

#include "search/sort.hpp"

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;
using std::uint64_t;

// Cuts make new ends, but a third round no longer repays its cost.
constexpr int max_rounds = 2;

// For sums, a round costs as much as a pass or two, which a small graph does not repay.
int rounds_for_sums(std::size_t nodes) { return (nodes >= 3000) + (nodes >= 50000); }

uint64_t hash(uint64_t value) { return (value + 1) * 0x9e3779b97f4a7c15; }

}  // namespace

void Reduction::run(Job& job, Csr whole, std::vector<int32_t>& nodes, Extent extent,
                    Unfolding* record) {
  record_ = record;
  graph = whole;
  role.assign(graph.n, Role::absent);
  weight_of.assign(graph.n, 0);
  weights.assign(1, Weight{1});
  correction = {};
  degree_.assign(graph.n, 0);
  for (const int32_t node : nodes) {
    role[node] = Role::relay;
    degree_[node] = static_cast<int32_t>(
        std::min<int64_t>(graph.indptr[node + 1] - graph.indptr[node], graph.n));
  }

  Pacer pacer(job);
  const bool folding = extent == Extent::fold;
  if (folding) fold_trees(pacer, nodes);
  list_remaining(nodes);
  if (extent == Extent::none) return;
  const int rounds = record ? rounds_for_sums(nodes.size()) : max_rounds;
  for (int round = 0; round < rounds; ++round) {
    const int64_t ends = find_ends(pacer, folding);
    if (!folding || ends == 0) return;
    const bool worthwhile = ends > static_cast<int64_t>(nodes.size() / 16);
    if (worthwhile) {
      cut_between_ends(pacer);
      fold_twins(pacer, nodes);
      fold_trees(pacer, nodes);
    }
    list_remaining(nodes);
    if (!worthwhile) return;
  }
}

void Reduction::list_remaining(std::vector<int32_t>& nodes) {
  std::size_t kept = 0;
  int32_t most = 0;
  for (const int32_t node : nodes) {
    nodes[kept] = node;
    kept += role[node] != Role::absent;
    most = std::max(most, degree_[node]);
  }
  nodes.resize(kept);
  by_degree.resize(kept);
  sort_by_key(nodes.data(), kept, most, by_degree.data(),
              [&](int32_t node) { return most - std::max(degree_[node], 0); });
}

// Counts, so many times, the pairs that two nodes stand for at this distance.
void Reduction::add_pairs(int32_t a, int32_t b, int length, int64_t times) {
  const Weight &first = weights[weight_of[a]], &second = weights[weight_of[b]];
  for (int i = 0; i < weight_depths && first[i] > 0; ++i) {
    for (int j = 0; j < weight_depths && second[j] > 0; ++j) {
      correction[length + i + j] += times * first[i] * second[j];
    }
  }
}

// `node` is at distance `length` from `into`, and `depth` further than it from all else.
void Reduction::fold(int32_t node, int32_t into, int length, int depth) {
  const int32_t weight = weights[weight_of[node]][0];
  if (!record_) {
    add_pairs(node, into, length, 2);
  } else if (std::exchange(depth, 0) > 0) {
    record_->note_leaf(node, into, weight);
  } else {
    record_->note_twin(node, into, length, weight, weights[weight_of[into]][0]);
  }
  if (weight_of[into] == 0) {
    weight_of[into] = static_cast<int32_t>(weights.size());
    weights.push_back(Weight{1});
  }
  const Weight added = weights[weight_of[node]];
  for (int i = 0; i + depth < weight_depths; ++i) weights[weight_of[into]][i + depth] += added[i];
  role[node] = Role::absent;
}

void Reduction::fold_trees(Pacer& pacer, const std::vector<int32_t>& nodes) {
  auto& leaves = scratch_;
  leaves.clear();
  for (const int32_t node : nodes) {
    if (degree_[node] == 1) leaves.push_back(node);
  }
  for (std::size_t next = 0; next < leaves.size(); ++next) {
    const int32_t leaf = leaves[next];
    if (role[leaf] == Role::absent || weights[weight_of[leaf]].back() > 0) continue;
    for (const int32_t parent : pacer.row(graph, leaf)) {
      if (role[parent] == Role::absent) continue;
      fold(leaf, parent, 1, 1);
      if (--degree_[parent] == 1) leaves.push_back(parent);
      break;
    }
  }
}

// Folds twins that are not adjacent. A collision in the hash table only misses a fold.
void Reduction::fold_twins(Pacer& pacer, const std::vector<int32_t>& nodes) {
  auto& table = scratch_;
  table.assign(4 * nodes.size(), -1);
  for (const int32_t node : nodes) {
    if (role[node] != Role::end || degree_[node] < 2) continue;
    const auto row = pacer.row(graph, node);
    uint64_t key = 0;
    for (const int32_t neighbour : row) key = hash(key ^ neighbour);
    int32_t& twin = table[(key >> 24) % table.size()];
    const auto other = pacer.row(graph, twin < 0 ? node : twin);
    if (twin >= 0 && std::equal(row.begin(), row.end(), other.begin(), other.end())) {
      fold(node, twin, 2, 0);
      for (const int32_t neighbour : row) --degree_[neighbour];
    } else {
      twin = node;
    }
  }
}

// Decides afresh which nodes are ends, folds adjacent twins if asked to, and counts both.
int64_t Reduction::find_ends(Pacer& pacer, bool folding) {
  // A one-word Bloom filter of each closed neighbourhood rules out most candidates at once.
  bit_.resize(graph.n);
  for (int32_t node = 0; node < graph.n; ++node) {
    bit_[node] = uint64_t{role[node] != Role::absent} << (hash(node) >> 58);
  }
  signature_.assign(graph.n, ~uint64_t{0});
  tries_.assign(graph.n, 0);
  auto& mark = scratch_;
  mark.assign(graph.n, std::numeric_limits<int32_t>::max());  // Absent nodes are always marked.
  for (int32_t node = 0; node < graph.n; ++node) {
    if (role[node] == Role::absent) continue;
    uint64_t signature = bit_[node];
    for (const int32_t other : pacer.row(graph, node)) signature |= bit_[other];
    signature_[node] = signature;
    role[node] = Role::relay;
    mark[node] = -1;
    tries_[node] = 8;  // The limit keeps the cost linear.
  }

  int64_t found = 0;
  int32_t stamp = -1;
  for (const int32_t hub : by_degree) {
    tries_[hub] = 0;  // Only an earlier node may take a node's place, so one of them remains.
    if (role[hub] != Role::relay) continue;
    bool marked = false;
    const auto row = pacer.row(graph, hub);
    const uint64_t outside = ~signature_[hub];
    for (const int32_t node : row) {
      if ((signature_[node] & outside) != 0 || tries_[node] == 0) continue;
      if (!std::exchange(marked, true)) {
        mark[hub] = ++stamp;
        for (const int32_t other : row) mark[other] = std::max(mark[other], stamp);
      }
      --tries_[node];
      const auto own = pacer.row(graph, node);
      if (!std::all_of(own.begin(), own.end(), [&](int32_t v) { return mark[v] >= stamp; }))
        continue;
      ++found;
      tries_[node] = 0;
      role[node] = Role::end;
      if (folding && degree_[node] == degree_[hub]) fold(node, hub, 1, 0);
    }
  }
  return found;
}

// Rewrites the graph without absent nodes and edges between ends.
void Reduction::cut_between_ends(Pacer& pacer) {
  // From the second time on this happens in place, with the writing never ahead of the reading.
  indptr_.resize(static_cast<std::size_t>(graph.n) + 1);
  if (graph.indices != indices_.data()) indices_.resize(graph.indptr[graph.n]);
  int32_t* const indices = indices_.data();
  int64_t size = 0;
  for (int32_t node = 0; node < graph.n; ++node) {
    const auto row = pacer.row(graph, node);
    indptr_[node] = size;
    if (role[node] == Role::relay) {
      for (const int32_t other : row) {
        indices[size] = other;
        size += role[other] != Role::absent;
      }
    } else if (role[node] == Role::end && record_) {
      int64_t cut = 0;
      for (const int32_t other : row) {
        indices[size] = other;
        size += role[other] == Role::relay;
        cut += (role[other] == Role::end) * weights[weight_of[other]][0];
      }
      if (cut > 0) record_->note_cuts(node, cut);
    } else if (role[node] == Role::end) {
      int64_t simple_cuts = 0;
      for (const int32_t other : row) {
        indices[size] = other;
        size += role[other] == Role::relay;
        const bool cut = role[other] == Role::end, simple = !(weight_of[node] | weight_of[other]);
        simple_cuts += cut & simple;
        if (cut & !simple) add_pairs(node, other, 1, 1), add_pairs(node, other, 2, -1);
      }
      correction[1] += simple_cuts;
      correction[2] -= simple_cuts;
    }
    degree_[node] = static_cast<int32_t>(std::min<int64_t>(size - indptr_[node], graph.n));
  }
  indptr_[graph.n] = size;
  graph = {graph.n, indptr_.data(), indices};
}

}  // namespace hopdist::search
