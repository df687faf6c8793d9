// Adding up lengths for each node as the search finds them.
//
// Each source, or each target, is a class of its own in the search, whose counts come here in bulk
// and are never stored. Reciprocals are in fixed point, so that all sums are of integers and the
// order of the counts cannot change them.
#include "nodes/sums.hpp"

#include <numeric>

namespace hopdist::nodes {

using std::int64_t;

std::vector<int64_t> sum_lengths(Job& job, search::Query query, Term term, bool by_target) {
  const int64_t size = by_target ? query.graph.n : query.source_count;
  std::vector<int64_t> sums(size * (1 + (by_target ? square_low : low)));
  if (query.source_count == 0) return sums;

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
    constexpr int64_t one = int64_t{1} << 2 * limb_bits, mask = (int64_t{1} << limb_bits) - 1;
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
