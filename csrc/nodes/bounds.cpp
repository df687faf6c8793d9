// Bounds on eccentricities, after Takes and Kosters (2013) and SumSweep (Borassi and others, 2015).
//
// A search from s, forwards and backwards, bounds each node v of its strong component:
//   max(d(v, s), ecc(s) - d(s, v))  <=  ecc(v)  <=  d(v, s) + ecc(s).
// The upper bound is sharpened as in iFUB (Crescenzi and others, 2013). A node that has been
// searched from is accounted for in the lower bounds, so ecc(s) may be replaced by the length from
// s to the farthest node that has not. With a central s, the pivot, that falls with each search
// from the rim. For an undirected diameter, a node that cannot beat the best so far is accounted
// for too.
//
// Searches take turns: the node farthest from the pivot, the most central by its lower bound, and
// the open nodes with the largest upper and the least lower bound; ties go by the sum of the
// lengths so far. They earn credit by the nodes that they settle, and stop when it runs out.
//
// In an undirected small world, a pass from the 512 nodes farthest from the pivot accounts for them
// all at once. That often takes whole layers off the rim, and settles nearly every node.
//
// Strong components are taken downstream first, so each starts with a bound from those below it.
#include "nodes/bounds.hpp"

#include "nodes/sweep.hpp"
#include "search/shared_pass.hpp"

namespace hopdist::nodes {
namespace {

using std::int32_t;
using std::int64_t;
using Nodes = std::vector<int32_t>;

// A component of up to this many nodes gains nothing from bounds.
constexpr std::size_t small_component = 16;

// What a source of a pass costs, in single searches, if lengths go up to `depth`.
double source_cost(int32_t depth) { return std::min(1.0, (depth + 4) / 1000.0); }

constexpr double never = std::numeric_limits<double>::infinity();

// In single searches: what it costs to prepare a graph for passes, and a pass that needs no such
// preparation, if lengths from the pivot go up to `depth`. Sources share no work if they go
// further.
constexpr double preparation_cost = 24;
double plain_pass_cost(int32_t depth) { return 8 + 1.5 * depth; }
constexpr int32_t small_world_depth = 24;

// How a node is accounted for as the far end of paths.
enum Status : std::uint8_t { unaccounted, beaten, searched };

struct Reached {
  int32_t node, length;
};

class Bounder {
 public:
  Bounder(Job& job, Csr graph, Csr reverse, bool directed, Goal goal, double price, bool passes)
      : job_(job),
        pacer_(job),
        graph_(graph),
        reverse_(reverse),
        directed_(directed),
        goal_(goal),
        price_(price),
        passes_(passes && !directed),
        out_(graph, reverse),
        in_(reverse, graph),
        lower_(graph.n),
        upper_(graph.n, -1),
        to_pivot_(graph.n),
        sums_(graph.n),
        status_(graph.n) {}

  Bounds run() {
    directed_ ? visit_strong_components() : visit_components();
    Nodes open;
    for (int32_t node = 0; node < graph_.n; ++node) {
      if (is_open(node)) open.push_back(node);
    }
    return {std::move(lower_), std::move(open), searches_};
  }

 private:
  int64_t degree(int32_t node) const { return graph_.indptr[node + 1] - graph_.indptr[node]; }

  // A node is settled once its upper bound comes down to this.
  int32_t enough(int32_t node) const { return goal_ == Goal::diameter ? best_ : lower_[node]; }
  bool is_open(int32_t node) const { return upper_[node] > enough(node); }

  // The first of some nodes with the largest key.
  template <class Key>
  static int32_t largest(const Nodes& nodes, Key key) {
    int32_t found = nodes[0];
    auto most = key(found);
    for (const int32_t node : nodes) {
      if (const auto own = key(node); own > most) found = node, most = own;
    }
    return found;
  }

  void visit_components() {
    int32_t hub = 0;
    for (int32_t node = 0; node < graph_.n; ++node) hub = degree(node) > degree(hub) ? node : hub;
    const auto visit = [&](int32_t root) {
      if (upper_[root] >= 0) return;
      out_.run(pacer_, root);
      members_.assign(out_.begin(), out_.end());
      for (const int32_t node : members_) upper_[node] = out_.size() - 1;
      take_search(root, true);
      members_.size() <= small_component ? search_from_open() : narrow();
    };
    if (graph_.n > 0) visit(hub);
    for (int32_t node = 0; node < graph_.n; ++node) visit(node);
  }

  // The nodes as a depth-first search against the arcs leaves them.
  Nodes finishing_order() {
    Nodes order;
    std::vector<std::uint8_t> seen(graph_.n);
    std::vector<std::pair<int32_t, int64_t>> path;
    const auto enter = [&](int32_t node) {
      if (!std::exchange(seen[node], 1)) path.emplace_back(node, reverse_.indptr[node]);
    };
    for (int32_t root = 0; root < graph_.n; ++root) {
      for (enter(root); !path.empty(); pacer_.spend(1)) {
        auto& [node, next] = path.back();
        if (next < reverse_.indptr[node + 1]) {
          enter(reverse_.indices[next++]);
        } else {
          order.push_back(node);
          path.pop_back();
        }
      }
    }
    return order;
  }

  // By Kosaraju's method.
  void visit_strong_components() {
    constexpr int32_t member = -2;
    // A search here also covers all that is up and down the stream, so it must serve more nodes.
    const auto small = std::clamp<std::size_t>(graph_.n / 16, small_component, 1024);
    const Nodes order = finishing_order();
    for (auto root = order.rbegin(); root != order.rend(); ++root) {
      if (upper_[*root] >= 0) continue;
      members_.assign(1, *root);
      upper_[*root] = member;
      int32_t beyond = 0;
      for (std::size_t next = 0; next < members_.size(); ++next) {
        for (const int32_t node : pacer_.row(graph_, members_[next])) {
          beyond = std::max(beyond, upper_[node] + 1);
          if (upper_[node] == -1) upper_[node] = member, members_.push_back(node);
        }
      }
      for (const int32_t node : members_) {
        upper_[node] = beyond + static_cast<int32_t>(members_.size() - 1);
        raise(node, degree(node) > 0);
      }
      if (members_.size() == 1 && degree(*root) == 1) {  // All its paths go by way of one node.
        raise(*root, lower_[graph_.indices[graph_.indptr[*root]]] + 1);
      }
      if (members_.size() <= small || !is_open(*root)) continue;
      const int32_t hub = largest(members_, [&](int32_t node) { return degree(node); });
      out_.run(pacer_, hub);
      take_search(hub, true);
      narrow();
    }
  }

  void raise(int32_t node, int32_t length) {
    lower_[node] = std::max(lower_[node], length);
    best_ = std::max(best_, length);
  }

  // Searches for as long as that settles the open members more cheaply than passes would.
  void narrow() {
    const double each = price_ * source_cost(out_.longest()) / (1 + directed_);
    const auto allowance = [&] { return 8 + each * static_cast<double>(open_.size()) / 8; };
    double credit = allowance();
    for (int64_t turn = 0; !open_.empty() && credit > 0; ++turn) {
      // Single searches get half of what the rim would cost, in the hope of sparing it.
      if (turn % 4 == 0 && turn > 0 && rim_cost(each) < 2.0 * turn) break;
      const std::size_t before = open_.size();
      const int32_t source = choose(turn);
      out_.run(pacer_, source);
      take_search(source, false);
      if (open_.size() < before) credit += each * static_cast<double>(before - open_.size());
      credit = std::min(credit - 1, allowance());
    }
    while (open_.size() > pass_cost() / 2 && rim_cost(each) < never) pass_from_rim();
    if (directed_ || open_.size() > search::lane_count || price_ == 0) return;
    if (open_.size() <= std::min(pass_cost(), preparation_cost)) return search_from_open();
    if (pass_cost() < never) pass_from(open_);
  }

  void search_from_open() {
    for (const int32_t node : open_) {
      if (!is_open(node)) continue;
      out_.run(pacer_, node);
      raise(node, upper_[node] = out_.longest());
    }
  }

  // A pass also visits the rest of the graph.
  double pass_cost() const {
    const int32_t depth = lower_[pivot_];
    if (!passes_ || depth > small_world_depth || members_.size() < graph_.n / 4u) return never;
    return plain_pass_cost(depth) / (graph_.n < 1 << 15 ? 1 : job_.threads());
  }

  // What passes from the best number of the rim's layers would cost, with the nodes that they might
  // leave at `each`; or never, if those are cheaper with no such pass.
  double rim_cost(double each) {
    const int32_t reach = pivot_reach();
    if (pass_cost() == never || reach < 0) return never;
    std::vector<int64_t> layer(reach + 1), settled(reach + 1);  // By the reach that settles them.
    for (const Reached far : rim_) layer[far.length] += status_[far.node] == unaccounted;
    for (const int32_t node : open_)
      ++settled[std::clamp(enough(node) - to_pivot_[node], 0, reach)];
    const auto passes = [&](int64_t sources) {
      return pass_cost() *
             static_cast<double>((sources + search::lane_count - 1) / search::lane_count);
    };
    const auto rest = [&](int64_t count) {
      return std::min(passes(count), preparation_cost + each * static_cast<double>(count));
    };
    auto left = static_cast<int64_t>(open_.size());
    const double without = rest(left);
    double least = never;
    for (int64_t length = reach, sources = 0; length > 0; --length) {
      least = std::min(least, passes(sources += layer[length]) + rest(left -= settled[length - 1]));
    }
    return least < without ? least : never;
  }

  void pass_from_rim() {
    Nodes sources;
    for (auto far = rim_.rbegin(); far != rim_.rend() && sources.size() < search::lane_count;
         ++far) {
      if (status_[far->node] == unaccounted) sources.push_back(far->node);
    }
    pass_from(sources);
  }

  void pass_from(Nodes sources) {
    if (!pass_) pass_.emplace(job_, no_query_, graph_, graph_, no_targets_, no_ledgers_);
    pass_->raise(sources.data(), static_cast<int64_t>(sources.size()), lower_.data());
    for (const int32_t node : sources) {
      raise(node, upper_[node] = lower_[node]);
      status_[node] = searched;
    }
    close();
  }

  int32_t choose(int64_t turn) const {
    const auto outer = [&](int32_t node) { return std::pair(upper_[node], sums_[node]); };
    const auto inner = [&](int32_t node) {
      return std::pair(status_[node] == searched ? -graph_.n : -lower_[node], -sums_[node]);
    };
    switch (turn % 4) {
      case 0:
        return rim_.back().node;
      case 1:
        return largest(members_, inner);
      case 2:
        return largest(open_, outer);
      default:
        return largest(open_, inner);
    }
  }

  // Draws the bounds from the search that `out_` holds.
  void take_search(int32_t source, bool first) {
    ++searches_;
    const int32_t eccentricity = out_.longest();
    if (directed_) {
      in_.run(pacer_, source);
      for (const int32_t node : in_) raise(node, in_.length(node));
    }
    const Sweep& in = directed_ ? in_ : out_;
    raise(source, eccentricity);
    upper_[source] = eccentricity;
    status_[source] = searched;
    if (first) open_ = members_;
    if (in.length(members_[0]) >= 0 && out_.length(members_[0]) >= 0) {  // It is a member.
      for (const int32_t node : members_) {
        lower_[node] = std::max({lower_[node], in.length(node), eccentricity - out_.length(node)});
        sums_[node] += in.length(node);
      }
      const int32_t* farthest = out_.end() - 1;
      while (farthest > out_.begin() && status_[*farthest] != unaccounted) --farthest;
      const int32_t reach = out_.length(*farthest);
      for (const int32_t node : open_) cap(node, in.length(node) + reach);
      if (first || eccentricity < lower_[pivot_]) {
        pivot_ = source;
        rim_.clear();
        for (const int32_t node : out_) rim_.push_back({node, out_.length(node)});
        for (const int32_t node : open_) to_pivot_[node] = in.length(node);
      }
    }
    close();
  }

  // Notes that the nodes not accounted for are within this length of a node.
  void cap(int32_t node, int32_t length) {
    upper_[node] = std::min(upper_[node], std::max(lower_[node], length));
  }

  // The length from the pivot to the farthest node not accounted for, or -n if there is none.
  int32_t pivot_reach() {
    while (!rim_.empty() && status_[rim_.back().node] != unaccounted) rim_.pop_back();
    return rim_.empty() ? -graph_.n : rim_.back().length;
  }

  // Applies the pivot's bound, and strikes off the nodes that are settled.
  void close() {
    const bool accounts = goal_ == Goal::diameter && !directed_;
    int32_t reach;
    do {
      reach = pivot_reach();
      std::size_t kept = 0;
      for (const int32_t node : open_) {
        cap(node, to_pivot_[node] + reach);
        open_[kept] = node;
        kept += is_open(node);
        if (accounts && !is_open(node)) status_[node] = std::max(status_[node], beaten);
      }
      open_.resize(kept);
      pacer_.spend(static_cast<int64_t>(kept));
    } while (pivot_reach() < reach);
  }

  Job& job_;
  search::Pacer pacer_;
  const Csr graph_, reverse_;
  const bool directed_;
  const Goal goal_;
  const double price_;
  const bool passes_;
  Sweep out_, in_;

  const search::Query no_query_;
  const search::Targets no_targets_;
  std::vector<search::Ledger> no_ledgers_;
  std::optional<search::SharedPass> pass_;

  Nodes lower_, upper_;  // An upper bound is negative until the node's component is visited.
  Nodes to_pivot_;
  std::vector<int64_t> sums_;
  std::vector<Status> status_;
  int32_t best_ = 0;  // The largest lower bound.
  int64_t searches_ = 0;

  // Of the current component.
  Nodes members_, open_;
  int32_t pivot_ = 0;
  std::vector<Reached> rim_;  // From the pivot, up to the farthest node not accounted for.
};

}  // namespace

Bounds bound_eccentricities(Job& job, Csr graph, Csr reverse, bool directed, Goal goal,
                            double price, bool passes) {
  return Bounder(job, graph, reverse, directed, goal, price, passes).run();
}

}  // namespace hopdist::nodes
