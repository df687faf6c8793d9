// Breadth-first search from one source at a time.
#pragma once

#include <cstdint>
#include <vector>

#include "search/table.hpp"

namespace hopdist::search {

class SingleSearch {
 public:
  // Adds the pairs that start at each of the `count` sources.
  void run(Job& job, const Query& query, const std::int32_t* sources, std::int64_t count,
           Ledger& ledger);

 private:
  std::vector<std::int32_t> queue_;
  std::vector<std::uint8_t> seen_;
};

}  // namespace hopdist::search
