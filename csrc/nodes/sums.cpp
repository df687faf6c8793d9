// Adding up lengths for each node as the search finds them.
//
// Each source, or each target, is a class of its own in the search, whose counts come here in bulk
// and are never stored. Reciprocals are in fixed point, so that all sums are of integers and the
// order of the counts cannot change them. Plain lengths by source need no counts at all: the search
// adds them up itself.
#include "nodes/sums.hpp"

#include <numeric>

namespace hopdist::nodes {

using std::int64_t;

namespace {

constexpr int64_t mask = (int64_t{1} << limb_bits) - 1;

void sum_by_source(Job& job, search::Query query, bool with_longest, int64_t* sums) {
  const int64_t n = query.graph.n, size = query.source_count;
  std::vector<std::int32_t> classes(n);
  std::iota(classes.begin(), classes.end(), 0);
  query.source_class = classes.data();
  query.rows = std::max(query.graph.n, 2);
  std::vector<int64_t> by_node((2 + with_longest) * n);
  const auto own =
      query.sums = {&by_node[0], &by_node[n], with_longest ? &by_node[2 * n] : nullptr};
  query.sink = [own](const std::vector<search::Count>& counts) {
    for (const auto [length, node, pairs] : counts) {
      own.reached[node] += pairs;
      own.total[node] += pairs * length;
      if (own.longest) own.longest[node] = std::max(own.longest[node], length);
    }
  };
  search::Workspace workspace;
  search::count_lengths(job, query, workspace);
  for (int64_t i = 0; i < size; ++i) {
    const std::int32_t node = query.sources[i];
    sums[reached * size + i] = own.reached[node];
    sums[longest * size + i] = own.longest ? own.longest[node] : 0;
    sums[high * size + i] = own.total[node] >> limb_bits;
    sums[low * size + i] = own.total[node] & mask;
  }
}

}  // namespace

std::vector<int64_t> sum_lengths(Job& job, search::Query query, Term term, bool by_target,
                                 bool with_longest) {
  const int64_t size = by_target ? query.graph.n : query.source_count;
  std::vector<int64_t> sums(size * (1 + (by_target ? square_low : low)));
  if (query.source_count == 0) return sums;
  if (term == Term::length && !by_target) {
    sum_by_source(job, query, with_longest, sums.data());
    return sums;
  }

  std::vector<std::int32_t> classes(query.graph.n);
  if (by_target) {
    std::iota(classes.begin(), classes.end(), 0);
    query.target_class = classes.data();
    query.columns = query.graph.n;
  } else {
    for (std::int32_t i = 0; i < size; ++i) classes[query.sources[i]] = i;
    query.source_class = classes.data();
    query.rows = static_cast<std::int32_t>(size);
  }

  struct Terms {
    int64_t plain, square;
  };
  std::vector<Terms> terms(1);  // By length.
  query.sink = [&](const std::vector<search::Count>& counts) {
    constexpr int64_t one = int64_t{1} << 2 * limb_bits;
    for (const auto [length, node, pairs] : counts) {
      for (auto next = static_cast<int64_t>(terms.size()); next <= length; ++next) {
        terms.push_back(term == Term::length ? Terms{next, next * next}
                                             : Terms{one / next, one / (next * next)});
      }
      const auto [plain, square] = terms[length];
      int64_t* const column = sums.data() + node;
      column[reached * size] += pairs;
      column[longest * size] = std::max(column[longest * size], length);
      column[high * size] += pairs * (plain >> limb_bits);
      column[low * size] += pairs * (plain & mask);
      if (!by_target) continue;
      column[square_high * size] += pairs * (square >> limb_bits);
      column[square_low * size] += pairs * (square & mask);
    }
  };
  search::Workspace workspace;
  search::count_lengths(job, query, workspace);
  return sums;
}

}  // namespace hopdist::nodes
