// Sums over the paths that start, or end, at each node.
#pragma once

#include <cstdint>
#include <vector>

#include "search/search.hpp"

namespace hopdist::nodes {

// What a path adds, given its length: that length, or its reciprocal times 2^(2 * limb_bits).
enum class Term { length, reciprocal };

// A sum is held as high * 2^limb_bits + low, so that it is exact and cannot overflow.
constexpr int limb_bits = 31;

// The rows of the result. Only `longest` is not a sum.
enum Row { reached, longest, high, low, square_high, square_low };

// The rows up to `low`, with a column for each of the query's sources. With `by_target`, all rows,
// with a column for each node. The query gives the graph, the sources and the share.
// Unless `with_longest`, that row may be left blank, which allows shortcuts.
std::vector<std::int64_t> sum_lengths(Job& job, search::Query query, Term term, bool by_target,
                                      bool with_longest);

}  // namespace hopdist::nodes
