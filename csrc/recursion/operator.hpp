// A matrix of edge probabilities, laid out for the kernel that suits it.
//
// An operator borrows the arrays that it is built from. Entry (u, j) is multiplied by scale[j],
// which is how a prediction is confined to the small components.
#pragma once

#include <cstddef>
#include <memory>

#include "recursion/kernels.hpp"
#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist {

struct OperatorOptions {
  std::int32_t types;
  const double* counts;
  const double* scale;
  bool closed;
  bool drawn;        // The counts are means, and not numbers of nodes that are surely there.
  double precision;  // The relative error allowed in one length.
};

struct TypeRange {
  std::int32_t begin, end;
};

class Operator {
 public:
  explicit Operator(const OperatorOptions& given) : options(given) {}
  virtual ~Operator() = default;

  // Writes the entries of one row, `stride` apart, into memory that holds zeros.
  virtual void write_row(std::int32_t row, double* out, int stride) const = 0;
  virtual void step(const Tile& tile) const = 0;
  virtual Rule rule() const = 0;
  // The tile width for a number of sources, and the doubles of scratch space that it needs.
  virtual int lanes(std::int64_t /*sources*/) const { return min_lanes; }
  virtual std::size_t scratch_size(int /*lanes*/) const { return 0; }
  // A range that holds every target of some rows.
  virtual TypeRange reach(TypeRange /*rows*/) const { return {0, options.types}; }

  const OperatorOptions options;
};

std::unique_ptr<Operator> dense_operator(const OperatorOptions& options, const double* values,
                                         Job& job);
std::unique_ptr<Operator> sparse_operator(const OperatorOptions& options, const Csr& pattern,
                                          const double* values);
// The series has at most `terms` terms.
std::unique_ptr<Operator> low_rank_operator(const OperatorOptions& options, int rank,
                                            const double* left, const double* right, bool hollow,
                                            int terms);

}  // namespace hopdist
