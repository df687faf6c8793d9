// One length of the branching method, once a closed operator has put its sums in `next`.
//
// A source has min_lanes lanes. All but the last run the recursion for one value of W. The last
// follows the walks that die out, s' = (s c P)(1 - rho). Knowing that the source does not die out
// adds (1 / rho[source] - 1) (s c P) rho to each layer, which makes the mean of every early layer
// exact. At length 1 that is the analytic form's first step. W multiplies what these nodes pass on.
#include "recursion/advance.hpp"

namespace hopdist::HOPDIST_ISA {
namespace {

template <bool first>
void sweep(const Tile& shared_tile, const Mixture& mixture) {
  const Tile tile = shared_tile;  // Stores cannot alias a copy, so its fields stay in registers.
  for (std::int32_t target = tile.begin; target < tile.end; ++target) {
    const double on = mixture.on[target];
    for (int source = 0; source < tile.lanes / min_lanes; ++source) {
      double* const sums = tile.next + offset(tile, target, source * min_lanes);
      const double dying = sums[growth_values], added = dying * (on * mixture.odds[source]);
      for (int part = 0; part < min_lanes; part += width) {
        const int lane = source * min_lanes + part;
        const Vec growth = load(mixture.values + lane);
        Vec hit, miss;
        if (first) {
          const Vec edge = smaller(splat(dying + added), splat(1.0));
          advance(tile, target, lane, edge, 1.0 - edge);
          hit_and_miss(growth * hazard_of(edge), hit, miss);
        } else {
          hit_and_miss(load(sums + part) + growth * added, hit, miss);
          advance(tile, target, lane, hit, miss);
          hit = load(tile.mass + offset(tile, target, lane));
        }
        store(sums + part, growth > 0.0 ? hit : splat(on > 0 ? dying * (1 - on) : 0));
      }
    }
  }
}

void step(const Tile& tile, const Mixture& mixture) {
  mixture.first ? sweep<true>(tile, mixture) : sweep<false>(tile, mixture);
}

void saturate_all(const Exposures& exposures) {
  Bits lanes;
  for (int lane = 0; lane < width; ++lane) lanes[lane] = lane;
  for (std::size_t at = 0; at < exposures.size; at += width) {
    const Vec sum = load(exposures.values + at);
    Vec hit, miss;
    hit_and_miss(sum, hit, miss);
    const Bits last = lanes + static_cast<std::int64_t>(at % min_lanes) == growth_values;
    store(exposures.values + at, last ? sum : hit);
    store(exposures.slopes + at, load(exposures.slopes + at) * miss);
  }
}

}  // namespace

extern const Kernel<Mixture> branching_step = step;
extern const Saturate saturate = saturate_all;

}  // namespace hopdist::HOPDIST_ISA
