// Length 1, whose conditional probabilities the caller has put in `next`.
#include "recursion/advance.hpp"

namespace hopdist::HOPDIST_ISA {
namespace {

void step(const Tile& tile) {
  for (std::int32_t target = tile.begin; target < tile.end; ++target) {
    for (int lane = 0; lane < tile.lanes; lane += width) {
      const Vec hit = load(tile.next + offset(tile, target, lane));
      if (tile.rule == Rule::linear) {
        advance_by_sum(tile, target, lane, hit);
      } else {
        advance(tile, target, lane, hit, 1.0 - hit);
      }
    }
  }
}

}  // namespace

extern const FirstStep first_step = step;

}  // namespace hopdist::HOPDIST_ISA
