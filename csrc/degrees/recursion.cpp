// Path lengths in a configuration model with blocks, by passing messages along edge ends.
//
// q[b] is the chance that an edge which arrives in block b leads on to the source within the
// length so far. An edge that leaves block a does so with chance hit[a] = sum of M[a, b] q[b], and
// a node of degree d is reached with chance 1 - (1 - hit)^d. The closed form lets q grow linearly,
// and takes hit = 1 - exp(-M q).
//
// In a directed model these edges are arcs followed backwards. A path that comes to a node by an
// arc out of it may go on by any arc into it, where an undirected one has spent an edge.
//
// Every chance is carried with its complement, which keeps the relative precision of both tails.
// Sources run side by side, in the lanes of a tile.
#include "degrees/recursion.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "degrees/powers.hpp"

namespace hopdist::degrees {
namespace {

using Lanes = std::array<double, lanes>;

constexpr double negligible_change = 1e-13, negligible_miss = 1e-17;

struct alignas(64) Split {
  Lanes hit = {}, miss = {};
};
static_assert(sizeof(Split) == 2 * lanes * sizeof(double), "the kernel takes it as a row");

struct Block {
  std::int64_t first = 0;          // Its first type that has edges.
  double ends = 0, onward = 0;     // Its edge ends, and the mean of degree - 1 over them.
  Lanes seed = {}, isolated = {};  // The source's share of its ends; its other nodes without any.
  Split leaving;
  Split nodes;  // The expected nodes reached and not reached, the source apart.
};

class Tile {
 public:
  Tile(const DegreeTypes& types, const std::int64_t* sources, int count, bool closed)
      : types_(types),
        count_(count),
        closed_(closed),
        blocks_(types.links.n),
        arriving_(types.links.n),
        mixed_(types.links.n),
        changed_(types.links.n, 1) {
    std::copy_n(sources, count, source_.begin());
    for (std::int32_t b = 0; b < types.links.n; ++b) start(blocks_[b], b);
  }

  // Moves on by one length, and calls found(block, newly reached nodes) where there may be any.
  template <class Found>
  void step(Found&& found) {
    for (int& steps : quiet_) ++steps;
    due_.clear();
    for (std::int32_t a = 0; a < types_.links.n; ++a) {
      if (closed_ || can_change(a)) mix(a), due_.push_back(a);
    }
    std::fill(changed_.begin(), changed_.end(), 0);
    for (const std::int32_t b : due_) {
      Block& block = blocks_[b];
      changed_[b] = settle(block.leaving, mixed_[b]);
      if (changed_[b]) found(b, spread(b));
      for (int i = 0; closed_ && i < count_; ++i) {
        arriving_[b].hit[i] = std::min(block.seed[i] + block.onward * mixed_[b].hit[i], 1e200);
      }
    }
  }

  const Lanes& left(std::int32_t block) const { return blocks_[block].nodes.miss; }

  // In a bipartite model, a block changes only at every other length.
  bool converged(int lane) const { return quiet_[lane] >= 2; }

 private:
  std::int64_t spent() const { return types_.directed ? 0 : 1; }

  void start(Block& block, std::int32_t b) {
    block.first = types_.first[b];
    for (std::int64_t t = types_.first[b]; t < types_.first[b + 1]; ++t) {
      const auto degree = static_cast<double>(types_.leaving[t]);
      block.ends += types_.counts[t] * degree;
      block.onward += types_.counts[t] * degree * static_cast<double>(types_.degrees[t] - spent());
      for (int i = 0; i < lanes; ++i) {
        const double own = source_[i] == static_cast<double>(t) ? 1.0 : 0.0;
        block.seed[i] += degree * own;
        block.nodes.miss[i] += types_.counts[t] - own;
      }
      if (types_.degrees[t] < spent()) block.first = t + 1, block.isolated = block.nodes.miss;
    }
    block.ends = std::max(block.ends, 1.0);
    block.onward /= block.ends;
    for (int i = 0; i < lanes; ++i) {
      arriving_[b].hit[i] = block.seed[i] /= block.ends;
      arriving_[b].miss[i] = 1 - block.seed[i];
      block.leaving.miss[i] = 1;
    }
  }

  // On long graphs, and in the tail of a small world, few blocks have a neighbour that changed.
  bool can_change(std::int32_t a) const {
    const auto& links = types_.links;
    return std::any_of(links.indices + links.indptr[a], links.indices + links.indptr[a + 1],
                       [this](std::int32_t b) { return changed_[b]; });
  }

  void mix(std::int32_t a) {
    const std::int64_t first = types_.links.indptr[a];
    HOPDIST_ACTIVE_KERNELS(power_kernels)
        .mix(reinterpret_cast<const double*>(arriving_.data()), types_.links.indices + first,
             types_.mixing + first, types_.links.indptr[a + 1] - first,
             reinterpret_cast<double*>(&mixed_[a]));
  }

  // Takes each lane's new chance from the smaller of its two sides. Returns whether any rose.
  bool settle(Split& chance, const Split& mixed) {
    bool any = false;
    for (int i = 0; i < count_; ++i) {
      double hit = closed_ ? -std::expm1(-mixed.hit[i]) : mixed.hit[i], miss = 1 - hit;
      bool rose = hit > chance.hit[i] * (1 + negligible_change);
      if (hit > 0.5) {
        miss = closed_ ? std::exp(-mixed.hit[i]) : mixed.miss[i];
        if (miss < negligible_miss) miss = 0;
        hit = 1 - miss;
        rose = miss < chance.miss[i] * (1 - negligible_change);
      }
      if (rose) chance.hit[i] = hit, chance.miss[i] = miss, quiet_[i] = 0, any = true;
    }
    return any;
  }

  // Updates a block's nodes and arriving edges from its leaving ones. Returns the new nodes.
  Lanes spread(std::int32_t b) {
    Block& block = blocks_[b];
    const std::int64_t last = types_.first[b + 1];
    const Split& edge = block.leaving;
    PowerSums sums;
    HOPDIST_ACTIVE_KERNELS(power_kernels)
        .sum(types_.degrees, types_.leaving, types_.counts, spent(), block.first, last,
             source_.data(), edge.hit.data(), edge.miss.data(), sums);
    Lanes fresh = {};
    for (int i = 0; i < count_; ++i) {
      if (edge.hit[i] == 0) continue;
      const double hit = sums.nodes_hit[i] + (spent() ? sums.nodes_miss[i] * edge.hit[i] : 0);
      const double miss = sums.nodes_miss[i] * (spent() ? edge.miss[i] : 1) + block.isolated[i];
      Split& nodes = block.nodes;
      fresh[i] = std::max(hit < miss ? hit - nodes.hit[i] : nodes.miss[i] - miss, 0.0);
      nodes.hit[i] = hit, nodes.miss[i] = miss;
      arriving_[b].hit[i] = block.seed[i] + sums.ends_hit[i] / block.ends;
      arriving_[b].miss[i] = sums.ends_miss[i] / block.ends;
    }
    return fresh;
  }

  const DegreeTypes& types_;
  int count_;
  bool closed_;
  Lanes source_ = {};
  std::vector<Block> blocks_;
  std::vector<Split> arriving_, mixed_;
  std::vector<std::uint8_t> changed_;  // Whether a block's arriving edges did at the last length.
  std::vector<std::int32_t> due_;      // The blocks that may change at this one.
  int quiet_[lanes] = {};              // The lengths since anything last changed.
};

}  // namespace

Lengths recurse(const DegreeTypes& types, const std::int64_t* sources, std::int64_t count,
                const double* weights, bool closed, std::int64_t max_length, Job& job) {
  const std::int64_t columns = weights ? 1 : types.links.n, tiles = (count + lanes - 1) / lanes;
  Lengths result;
  result.converged.resize(count);
  std::vector<std::vector<double>> tables(tiles);
  const auto width_of = [count](std::int64_t tile) {
    return static_cast<int>(std::min<std::int64_t>(lanes, count - tile * lanes));
  };
  parallel_for(job, tiles, [&](std::int64_t item, int) {
    const int width = width_of(item);
    Tile tile(types, sources + item * lanes, width, closed);
    std::vector<double>& table = tables[item];
    std::int64_t row = 0;
    const auto add = [&](std::int32_t block, const Lanes& nodes) {
      double* out = table.data() + row * width * columns + (weights ? 0 : block);
      for (int i = 0; i < width; ++i) out[i * columns] += (weights ? weights[block] : 1) * nodes[i];
    };
    for (bool done = false; !done && row < max_length;) {
      job.check();
      table.resize((++row + 1) * width * columns);
      tile.step(add);
      done = true;
      for (int i = 0; i < width; ++i) done &= tile.converged(i);
    }
    row = 0;
    for (std::int32_t b = 0; b < types.links.n; ++b) add(b, tile.left(b));
    // Two lengths more tell whether anything was still to come.
    for (int extra = 0; extra < 2; ++extra) tile.step([](std::int32_t, const Lanes&) {});
    for (int i = 0; i < width; ++i) result.converged[item * lanes + i] = tile.converged(i);
    job.advance(width);
  });
  for (std::int64_t tile = 0; tile < tiles; ++tile) {
    const auto size = static_cast<std::int64_t>(tables[tile].size());
    result.rows = std::max(result.rows, size / (width_of(tile) * columns));
  }
  result.targets.resize(result.rows * count * columns);
  for (std::int64_t tile = 0; tile < tiles; ++tile) {
    const std::vector<double> table = std::move(tables[tile]);
    const std::size_t size = width_of(tile) * columns;
    for (std::size_t row = 0; row * size < table.size(); ++row) {
      std::copy_n(&table[row * size], size,
                  &result.targets[(row * count + tile * lanes) * columns]);
    }
  }
  return result;
}

}  // namespace hopdist::degrees
