// Sums of (1 - hit)^(d - spent) and its complement over a block's degrees d, one source to a lane.
//
// Degrees are visited in rising order, so each power of the chance of a miss comes from the one
// before by repeated squaring over the gap, and no logarithm is needed. The chance of a hit is
// carried beside it without a subtraction, which keeps the relative precision of both.
#include "degrees/powers.hpp"

namespace hopdist::degrees::HOPDIST_ISA {
namespace {

using Vector = double __attribute__((vector_size(HOPDIST_VECTOR_BYTES), aligned(8), may_alias));
constexpr int width = HOPDIST_VECTOR_BYTES / 8;

Vector load(const double* values) { return *reinterpret_cast<const Vector*>(values); }
void store(double* values, Vector vector) { *reinterpret_cast<Vector*>(values) = vector; }

// Keeps products out of the subnormal range, where they are slow.
Vector flushed(Vector chance) { return chance < 1e-100 ? Vector{} : chance; }

void sum(const std::int64_t* degrees, const std::int64_t* leaving, const double* counts,
         std::int64_t spent, std::int64_t first, std::int64_t last, const double* source,
         const double* hit, const double* miss, PowerSums& sums) {
  for (int lane = 0; lane < lanes; lane += width) {
    const Vector own = load(source + lane), one = Vector{} + 1;
    Vector power_hit = {}, power_miss = one;
    Vector nodes_hit = {}, nodes_miss = {}, ends_hit = {}, ends_miss = {};
    std::int64_t previous = spent;
    for (std::int64_t t = first; t < last; previous = degrees[t++]) {
      Vector factor_hit = load(hit + lane), factor_miss = load(miss + lane);
      for (std::int64_t gap = degrees[t] - previous; gap > 0; gap >>= 1) {
        if (gap & 1) {
          power_hit += power_miss * factor_hit;
          power_miss = flushed(power_miss * factor_miss);
        }
        factor_hit += factor_miss * factor_hit;
        factor_miss = flushed(factor_miss * factor_miss);
      }
      const Vector nodes = counts[t] - (own == static_cast<double>(t) ? one : Vector{});
      const Vector ends = nodes * static_cast<double>(leaving[t]);
      nodes_hit += nodes * power_hit, nodes_miss += nodes * power_miss;
      ends_hit += ends * power_hit, ends_miss += ends * power_miss;
    }
    store(sums.nodes_hit + lane, nodes_hit), store(sums.nodes_miss + lane, nodes_miss);
    store(sums.ends_hit + lane, ends_hit), store(sums.ends_miss + lane, ends_miss);
  }
}

void mix(const double* chances, const std::int32_t* rows, const double* shares, std::int64_t count,
         double* sum) {
  constexpr int vectors = 2 * lanes / width;
  Vector sums[vectors] = {};
  for (std::int64_t link = 0; link < count; ++link) {
    const double* row = chances + std::int64_t{2} * lanes * rows[link];
    for (int i = 0; i < vectors; ++i) sums[i] += shares[link] * load(row + i * width);
  }
  for (int i = 0; i < vectors; ++i) store(sum + i * width, sums[i]);
}

}  // namespace

const PowerKernels power_kernels{sum, mix};

}  // namespace hopdist::degrees::HOPDIST_ISA
