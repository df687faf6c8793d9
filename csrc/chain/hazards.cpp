// The hazard on each type is the frontier's counts times the matrix of -log(1 - P).
//
// With few types each search has a plain loop. With many, searches are packed four to a group,
// without the types at which none of them has a frontier, for the vector kernel.
#include "chain/hazards.hpp"

#include <algorithm>

namespace hopdist::chain {
namespace {

constexpr std::size_t groups_at_once = 16;

}  // namespace

Buffer<double> as_strips(const double* matrix, std::int64_t types) {
  const std::int64_t width = std::min(types, strip_width);
  Buffer<double> strips = make_buffer<double>((types + width) * types);
  for (std::int64_t next = 0; next < types; next += width) {
    for (std::int64_t a = 0; a < types; ++a) {
      const double* row = matrix + a * types + std::min(next, types - width);
      std::copy_n(row, width, &strips[next * types + a * width]);
    }
  }
  return strips;
}

double Hazards::update(const std::vector<Layers*>& searches, Job& job) {
  if (types_ < strip_width) {
    job.check();
    for (Layers* search : searches) multiply_few(*search);
    return static_cast<double>(types_ * types_) * static_cast<double>(searches.size());
  }
  rows_.resize(groups_at_once * types_);
  frontiers_.resize(rows_.size() * product_runs);
  double products = 0;
  for (std::size_t next = 0; next < searches.size();) {
    job.check();
    groups_.clear();
    for (; next < searches.size() && groups_.size() < groups_at_once; next += product_runs) {
      pack(searches, next);
      products += static_cast<double>(groups_.back().count * types_ * product_runs);
    }
    HOPDIST_ACTIVE_KERNELS(product_kernels)
        .multiply(matrix_, types_, groups_.data(), static_cast<std::int64_t>(groups_.size()));
  }
  return products;
}

void Hazards::multiply_few(Layers& search) const {
  const double* frontier = search.frontier().data();
  double* hazard = search.hazard();
  for (std::int64_t b = 0; b < types_; ++b) hazard[b] = frontier[0] * matrix_[b];
  for (std::int64_t a = 1; a < types_; ++a) {
    const double nodes = frontier[a];
    if (nodes == 0) continue;
    for (std::int64_t b = 0; b < types_; ++b) hazard[b] += nodes * matrix_[a * types_ + b];
  }
}

void Hazards::pack(const std::vector<Layers*>& searches, std::size_t first) {
  std::int64_t* rows = &rows_[groups_.size() * types_];
  double* packed = &frontiers_[groups_.size() * types_ * product_runs];
  ProductGroup group{0, rows, packed, {}};
  const double* frontiers[product_runs];
  for (int r = 0; r < product_runs; ++r) {
    Layers& search = *searches[std::min(first + r, searches.size() - 1)];  // The last may repeat.
    frontiers[r] = search.frontier().data(), group.out[r] = search.hazard();
  }
  for (std::int64_t a = 0; a < types_; ++a) {
    double nodes = 0;
    for (int r = 0; r < product_runs; ++r) {
      nodes += packed[group.count * product_runs + r] = frontiers[r][a];
    }
    rows[group.count] = a;
    group.count += nodes > 0;
  }
  groups_.push_back(group);
}

}  // namespace hopdist::chain
