// Ordering the nodes of a deep graph so that each batch is a compact cell.
#pragma once

#include <cstdint>
#include <vector>

#include "search/pacer.hpp"

namespace hopdist::search {

// Reorders `nodes`, each component within its own range between two `starts`, so that those between
// two multiples of `size` lie close together.
void gather_cells(Job& job, Csr graph, std::vector<std::int32_t>& nodes,
                  const std::vector<std::int32_t>& starts, std::int32_t size);

}  // namespace hopdist::search
