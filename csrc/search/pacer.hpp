// Walking a graph's rows without going long between checks for cancellation.
#pragma once

#include <cstdint>

#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist::search {

class Pacer {
 public:
  struct Row {
    const std::int32_t *first, *last;
    const std::int32_t* begin() const { return first; }
    const std::int32_t* end() const { return last; }
  };

  explicit Pacer(Job& job) : job_(job) {}

  // Notes that so many simple operations were done.
  void spend(std::int64_t work) {
    if ((allowance_ -= work) > 0) return;
    allowance_ = interval;
    job_.check();
  }

  Row row(const Csr& graph, std::int32_t node) {
    const Row row{graph.indices + graph.indptr[node], graph.indices + graph.indptr[node + 1]};
    spend(row.last - row.first + 1);
    return row;
  }

 private:
  static constexpr std::int64_t interval = 1 << 15;
  Job& job_;
  std::int64_t allowance_ = interval;
};

}  // namespace hopdist::search
