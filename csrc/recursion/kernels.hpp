// The recursion's kernels. Each advances one tile of sources by one length.
//
// Sources lie along SIMD lanes: every array of a tile is [type][lane]. A kernel finds the
// conditional probability of reaching each target, and hands it to advance() in advance.hpp.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/dispatch.hpp"

namespace hopdist {

constexpr int min_lanes = 8;
constexpr int max_lanes = 32;
constexpr int growth_values = min_lanes - 1;  // How many values of W the branching method mixes.
constexpr int panel_width = 6;                // Targets in a register tile.

constexpr int chunk_rows = 40;  // Rows whose series factors fit in the L1 cache.
constexpr int slice_width = 4;  // Columns of a sparse matrix that are interleaved.
constexpr int slice_window = 64;

// A count of drawn nodes is only a mean, and each of them adds y = p P to a target's hazard. The
// paper's -log(1 - y) is nearly that for small y, but at y = 1 it makes even a type that is almost
// never there a sure way to the target. So from `drawn_bound` on, it rises only as y does.
constexpr double drawn_bound = 0.125;
constexpr double drawn_surplus = 0.008531392624522627;  // -log(1 - y) - y at the bound.

// How the contributions of the frontier's types add up.
enum class Rule {
  product,  // One node of each type: 1 - prod(1 - p P), with no logarithm.
  hazard,   // Any counts: 1 - exp(sum c log(1 - p P)).
  linear,   // The closed forms: sum c w P.
};

struct Tile {
  Rule rule;
  bool sums_only;           // Under the linear rule: leave the sums in `next`, and advance nothing.
  int lanes;                // 8, 16 or 32.
  std::int32_t begin, end;  // The targets to visit. The others cannot be reached yet.
  const double* counts;
  const double* frontier;  // What the last length passes on: p, or w for the closed forms.
  double* next;            // The same for this length.
  double* mass;            // p at this length. It is `next`, except for the closed forms.
  // The smaller of the CDF (stored negated) and the survival function, so that both are precise.
  double* state;
  const double* weights;  // Of the targets.
  double* pooled;         // For each lane, accumulates sum(weight * p).
  double* excess;         // For each lane, accumulates max(p - tolerance * |state|).
  double tolerance;
  double precision;  // The relative error allowed to a series.
  double surplus;    // The most by which one node's hazard may exceed p P.
  double* scratch;
  void (*poll)(void*);  // Throws if the work should stop.
  void* context;
};

// A sparse matrix by target. Under the linear rule the values include the counts.
struct Columns {
  const std::int64_t* starts;
  const std::int32_t* rows;
  const double* values;
};

// The same with each window of targets sorted by column length, and cut into slices. A slice's
// columns are padded with zeros to one length, and interleaved. Rows are multiplied by min_lanes.
struct Slices {
  const std::int64_t* starts;
  const std::int32_t* targets;  // Past the last type, -1.
  const std::int32_t* rows;
  const double* values;
};

// A dense matrix as [target / panel_width][row][target % panel_width].
template <class Real>
struct Panels {
  std::int32_t rows;
  const Real* values;
};

// The entries that suit a series, the largest of them in each row, and all the others.
struct SplitPanels {
  Panels<double> light;  // Packed chunk_rows at a time.
  const double* row_peaks;
  int terms;  // The most that any length needs.
  Columns heavy;
};

// Entry (u, j) is scale[j] * min(1, left[u] . right[j]).
struct Factors {
  int rank;
  const double *left, *right, *scale;
  bool hollow;                // One node of a target's type is the target itself, and no way to it.
  const std::int32_t* order;  // The rows by rising norm.
  const std::int32_t* ranks;  // Where each row comes in that order.
  const std::int32_t* light;  // For each target, how many of those rows suit the series.
  const std::int32_t* visit;  // The targets by rising `light`.
  double peak;                // A bound on the light entries.
  // The monomials of a row, by degree: monomial f is monomial parents[f] times coordinate axes[f].
  int terms;
  const int* degree_ends;
  const int *parents, *axes;
  const double* coefficients;  // The multinomial coefficient over the degree.
};

// What the branching method adds to a tile, which then has min_lanes lanes a source.
struct Mixture {
  bool first;            // Whether `next` holds the sources' rows, in their last lanes.
  const double* on;      // For each type, rho.
  const double* odds;    // For each source, 1 / rho - 1.
  const double* values;  // For each lane, W; but 0 in a source's last.
};

// Saturating turns each value x into 1 - exp(-x), but for the last of every min_lanes, and
// multiplies its slope by exp(-x).
struct Exposures {
  std::size_t size;
  double *values, *slopes;
};

template <class Matrix>
using Kernel = void (*)(const Tile&, const Matrix&);
using FirstStep = void (*)(const Tile&);
using Saturate = void (*)(const Exposures&);

HOPDIST_DECLARE_KERNELS(FirstStep, first_step)
HOPDIST_DECLARE_KERNELS(Kernel<Slices>, sparse_step)
HOPDIST_DECLARE_KERNELS(Kernel<Columns>, sparse_hazard_step)
HOPDIST_DECLARE_KERNELS(Kernel<Panels<double>>, dense_product_step)
HOPDIST_DECLARE_KERNELS(Kernel<Panels<float>>, dense_product_step_single)
HOPDIST_DECLARE_KERNELS(Kernel<SplitPanels>, dense_series_step)
HOPDIST_DECLARE_KERNELS(Kernel<Factors>, low_rank_step)
HOPDIST_DECLARE_KERNELS(Kernel<Mixture>, branching_step)
HOPDIST_DECLARE_KERNELS(Saturate, saturate)

// How many terms of -log(1 - y) = y + y^2 / 2 + ... reach a relative precision, for y <= peak.
static inline int series_terms(double peak, double precision, int most) {
  int terms = 1;
  for (double power = peak; terms < most && power > precision * (terms + 1); power *= peak) ++terms;
  return terms;
}

}  // namespace hopdist
