// The layer chain's step. An unseen node of type b joins the next layer with probability
// p[b] = 1 - exp(-h[b]), where the hazard h is the frontier times -log(1 - P).
//
// Drawn types are revealed only when a node is reached. The unseen nodes stay independent, each of
// type b in proportion to count[b] * left[b], so a layer's size is one binomial and its types a
// multinomial. The target is one node more, which no path to it needs.
//
// With fixed sizes each type has its own binomial. A small layer is drawn as a Poisson number of
// hits instead, at rate h[b] on each unseen node, which is the same law. Either way one count
// decides a small layer's size, and the caller can stratify it.
//
// A tilt q multiplies the odds of joining by q[b]. A node's factor 1 / q in the likelihood ratio
// is charged when the node is on the frontier, where it nearly cancels the step's other factor.
#include "chain/layers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hopdist::chain {
namespace {

struct Chance {
  double hit, miss;  // Each with its relative precision.
};

Chance chance_of(double h) {
  if (h > 0.5) {
    const double miss = std::exp(-h);
    return {1 - miss, miss};
  }
  const double hit =
      h < 2e-4 ? h * (1 - h * (0.5 - h * (1.0 / 6 - h * (1.0 / 24)))) : -std::expm1(-h);
  return {hit, 1 - hit};
}

// log(kept), where kept + lost = 1.
double log_kept(double kept, double lost) {
  return lost < 0.5 ? std::log1p(-lost) : std::log(std::max(kept, 1e-300));
}

}  // namespace

Layers::Layers(const Blocks& blocks, std::int64_t source)
    : blocks_(&blocks),
      frontier_(blocks.types),
      left_(blocks.types, 1.0),
      hazard_(blocks.types),
      chance_(blocks.types),
      cumulative_(blocks.types) {
  frontier_[source] = 1;
  if (blocks.drawn) {
    const double n = std::accumulate(blocks.counts, blocks.counts + blocks.types, 0.0);
    others_ = std::max(std::round(n) - 2, 0.0);
    return;
  }
  for (std::int64_t b = 0; b < blocks.types; ++b) {
    if (blocks.counts[b] > 0) left_[b] = blocks.counts[b] - frontier_[b];
  }
}

double Layers::expose(double* reached) {
  const double log_ratio = blocks_->drawn ? expose_drawn(reached) : expose_fixed(reached);
  if (!blocks_->tilt) return 0;
  return std::inner_product(frontier_.begin(), frontier_.end(), blocks_->log_tilt, log_ratio);
}

double Layers::expose_drawn(double* reached) {
  const Blocks& blocks = *blocks_;
  double joining = 0, staying = 0, lost = 0;
  for (std::int64_t b = 0; b < blocks.types; ++b) {
    const auto [hit, miss] = chance_of(hazard_[b]);
    reached[b] = left_[b] * hit;
    left_[b] *= miss;
    const double weight = blocks.counts[b] * reached[b];
    chance_[b] = blocks.tilt ? weight * blocks.tilt[b] : weight;
    cumulative_[b] = joining += chance_[b];
    staying += blocks.counts[b] * left_[b];
    lost += weight - chance_[b];
  }
  const double kept = joining + staying;
  probability_ = joining > 0 ? joining / kept : 0;
  mean_ = others_ * probability_;
  return lost > 0 ? others_ * log_kept(kept / (kept + lost), lost / (kept + lost)) : 0;
}

double Layers::expose_fixed(double* reached) {
  const Blocks& blocks = *blocks_;
  double log_ratio = 0;
  mean_ = 0;
  for (std::int64_t b = 0; b < blocks.types; ++b) {
    reached[b] = chance_[b] = 0;
    if (left_[b] > 0 && hazard_[b] > 0) {
      const auto [hit, miss] = chance_of(hazard_[b]);
      reached[b] = left_[b] * hit;
      if (blocks.counts[b] == 0) {
        left_[b] *= miss;
      } else if (blocks.tilt) {
        const double joining = hit * blocks.tilt[b], kept = joining + miss;
        chance_[b] = joining > 0 ? joining / kept : 0;
        mean_ -= left_[b] * log_kept(1 - chance_[b], chance_[b]);
        log_ratio += left_[b] * log_kept(kept, hit - joining);
      } else {
        chance_[b] = hit;
        mean_ += left_[b] * hazard_[b];
      }
    }
    cumulative_[b] = mean_;
  }
  return log_ratio;
}

std::optional<SmallCount> Layers::small_count() const {
  if (mean_ > SmallCount::max_mean || probability_ > SmallCount::max_probability) return {};
  return blocks_->drawn ? SmallCount::binomial(others_, probability_) : SmallCount::poisson(mean_);
}

std::int64_t Layers::pick_type(double uniform) const {
  const double point = std::max(uniform * cumulative_.back(), 5e-324);
  return std::lower_bound(cumulative_.begin(), cumulative_.end() - 1, point) - cumulative_.begin();
}

// Adds nodes of drawn types to the frontier, one by one or by a binomial for each type.
void Layers::deal(Random& random, std::int64_t count) {
  others_ -= static_cast<double>(count);
  if (count < blocks_->types) {
    for (; count > 0; --count) ++frontier_[pick_type(random.uniform())];
  }
  for (std::int64_t b = blocks_->types - 1; b >= 0 && count > 0; --b) {
    const std::int64_t nodes = binomial(random, count, chance_[b] / cumulative_[b]);
    frontier_[b] += static_cast<double>(nodes);
    count -= nodes;
  }
}

bool Layers::advance(Random& random, const SmallCount& law, const Uniforms& given) {
  const std::int64_t count = law.at(given[0]), picks = std::tuple_size_v<Uniforms> - 1;
  std::fill(frontier_.begin(), frontier_.end(), 0.0);
  if (blocks_->drawn) {
    const std::int64_t first = blocks_->types > 1 ? std::min(count, picks) : 0;
    for (std::int64_t node = 0; node < first; ++node) ++frontier_[pick_type(given[node + 1])];
    others_ -= static_cast<double>(first);
    deal(random, count - first);
    return count > 0;
  }
  for (std::int64_t hit = 0; hit < count; ++hit) {
    const std::int64_t b = pick_type(hit < picks ? given[hit + 1] : random.uniform());
    if (random.uniform() * (left_[b] + frontier_[b]) < left_[b]) ++frontier_[b], --left_[b];
  }
  return count > 0;
}

bool Layers::advance(Random& random) {
  if (blocks_->drawn) {
    const std::int64_t count = binomial(random, static_cast<std::int64_t>(others_), probability_);
    std::fill(frontier_.begin(), frontier_.end(), 0.0);
    deal(random, count);
    return count > 0;
  }
  bool any = false;
  for (std::int64_t b = 0; b < blocks_->types; ++b) {
    const std::int64_t nodes = binomial(random, static_cast<std::int64_t>(left_[b]), chance_[b]);
    frontier_[b] = static_cast<double>(nodes);
    left_[b] -= frontier_[b];
    any |= nodes > 0;
  }
  return any;
}

}  // namespace hopdist::chain
