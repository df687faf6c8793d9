// The hazards that frontiers put on each type, for many searches at once.
#pragma once

#include <cstdint>
#include <vector>

#include "chain/layers.hpp"
#include "chain/product.hpp"
#include "runtime/buffer.hpp"
#include "runtime/job.hpp"

namespace hopdist::chain {

// A square matrix, given row by row, in the layout that Blocks::hazards has.
Buffer<double> as_strips(const double* matrix, std::int64_t types);

class Hazards {
 public:
  explicit Hazards(const Blocks& blocks) : matrix_(blocks.hazards), types_(blocks.types) {}

  // Fills in each search's hazard(). Returns the products that it took.
  double update(const std::vector<Layers*>& searches, Job& job);

 private:
  void multiply_few(Layers& search) const;
  void pack(const std::vector<Layers*>& searches, std::size_t first);

  const double* matrix_;
  std::int64_t types_;
  std::vector<ProductGroup> groups_;
  std::vector<std::int64_t> rows_;
  std::vector<double> frontiers_;
};

}  // namespace hopdist::chain
