// A node's total is the sum of weight times length over the nodes that remain, plus the depths of
// all that were folded as trees. A reduction changes that only for the one or two nodes that it
// touches, and by a known amount. So the totals of the whole graph follow from undoing the
// reductions in reverse. That is linear in the totals, and can be done share by share.
#include "search/unfolding.hpp"

namespace hopdist::search {

using std::int32_t;
using std::int64_t;

void Unfolding::start(int32_t n, const std::vector<int32_t>& nodes,
                      const std::vector<int32_t>& starts) {
  notes_.clear();
  components_.clear();
  component_of_.assign(n, -1);
  for (std::size_t i = 0; i + 1 < starts.size(); ++i) {
    components_.push_back({starts[i + 1] - starts[i], 0});
    for (int32_t at = starts[i]; at < starts[i + 1]; ++at) {
      component_of_[nodes[at]] = static_cast<int32_t>(i);
    }
  }
}

// A leaf is one step nearer than its parent to what it stands for, and one further from all else.
void Unfolding::note_leaf(int32_t leaf, int32_t parent, int64_t weight) {
  Component& component = components_[component_of_[leaf]];
  component.depths += weight;
  notes_.push_back({leaf, parent, component.size - 2 * weight});
}

void Unfolding::note_twin(int32_t node, int32_t into, int length, int64_t weight,
                          int64_t into_weight) {
  notes_.push_back({into, into, length * weight});
  notes_.push_back({node, into, length * into_weight});
}

void Unfolding::pass_on(std::vector<std::uint8_t>& is_source) const {
  for (const Note& note : notes_) is_source[note.from] |= is_source[note.node];
}

void Unfolding::apply(const Query& query, bool first) const {
  int64_t *const total = query.sums.total, *const reached = query.sums.reached;
  const int32_t n = query.graph.n;
  for (int32_t node = 0; node < n; ++node) {
    if (component_of_[node] < 0) continue;
    const Component component = components_[component_of_[node]];
    total[node] += first * component.depths;
    reached[node] = first * (component.size - 1);
  }
  for (auto note = notes_.rbegin(); note != notes_.rend(); ++note) {
    total[note->node] = total[note->from] + first * note->extra;
  }
  std::vector<std::uint8_t> is_source(n, query.sources == nullptr);
  for (int64_t i = 0; query.sources && i < query.source_count; ++i) is_source[query.sources[i]] = 1;
  for (int32_t node = 0; node < n; ++node) {
    total[node] *= is_source[node];
    reached[node] *= is_source[node];
  }
}

}  // namespace hopdist::search
