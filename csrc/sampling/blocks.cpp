// Sampling a block model.
//
// Edges are drawn between positions in consecutive blocks. Where nodes draw their blocks, they are
// first grouped by block, and each position stands for the node that is there.
#include <algorithm>
#include <numeric>
#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/random.hpp"
#include "sampling/block_trials.hpp"
#include "sampling/grouping.hpp"
#include "sampling/sampling.hpp"

namespace hopdist::sampling {
namespace {

// Inverts the blocks' cumulative shares, starting from a guide table (Chen and Asau).
void draw_labels(Job& job, const BlockModel& model, std::uint64_t seed, std::int64_t* labels) {
  std::vector<double> limits(model.blocks);
  std::partial_sum(model.sizes, model.sizes + model.blocks, limits.begin());
  const double total = limits.back();
  for (double& limit : limits) limit /= total;
  std::int64_t slots = 32;  // A power of two, so that scaling by it is exact.
  while (slots < 8 * std::int64_t{model.blocks}) slots *= 2;
  std::vector<std::int32_t> guide(slots);
  for (std::int64_t slot = 0, block = 0; slot < slots; ++slot) {
    while (limits[block] * slots <= slot) ++block;
    guide[slot] = static_cast<std::int32_t>(block);
  }
  for_each_span(job, model.n, [&, slots](std::int64_t span, std::int64_t first, std::int64_t last) {
    Random random(seed, ~span);  // The pieces of the trials count their streams up from 0.
    for (std::int64_t node = first; node < last; ++node) {
      const double share = random.uniform();
      std::int32_t block = guide[static_cast<std::int64_t>(share * slots)];
      while (limits[block] <= share) ++block;
      labels[node] = block;
    }
  });
}

void fill_labels(Job& job, const std::vector<std::int32_t>& starts, std::int64_t* labels) {
  for_each_span(job, starts.back(), [&](std::int64_t, std::int64_t node, std::int64_t last) {
    auto block = std::upper_bound(starts.begin(), starts.end(), node) - starts.begin() - 1;
    for (; node < last; ++block) {
      const std::int64_t end = std::min<std::int64_t>(last, starts[block + 1]);
      std::fill(labels + node, labels + end, block);
      node = end;
    }
  });
}

// `nodes` holds the node at each position; null stands for the position itself.
Rows draw_edges(Job& job, const BlockModel& model, std::vector<std::int32_t> starts,
                std::uint64_t seed, const std::int32_t* nodes) {
  const bool directed = model.directed;
  const BlockTrials trials(job, std::move(starts), directed,
                           [&model](std::int64_t a, std::int64_t b) {
                             return model.probabilities[a * model.blocks + b];
                           });
  GraphBuilder builder(job, model.n, directed, trials.expected(),
                       nodes ? Arrival::any : Arrival::rising);
  builder.add(trials.pieces(), [&](std::int64_t piece, GraphBuilder::Sink& sink) {
    Random random(seed, piece);
    const auto address = [&, nodes](std::int32_t column) {
      return nodes ? nodes + column : &model.n;
    };
    trials.draw(piece, random, address,
                [=, &sink](std::int32_t row, std::int32_t column, int, int) {
                  sink.add(nodes ? nodes[row] : row, nodes ? nodes[column] : column,
                           is_pair(row, column, directed));
                });
  });
  return builder.finish();
}

}  // namespace

Rows sample_blocks(Job& job, const BlockModel& model, std::uint64_t seed, std::int64_t* labels) {
  if (model.fixed || model.blocks == 1) {
    std::vector<std::int32_t> starts(model.blocks + 1, model.n);
    starts[0] = 0;
    for (std::int32_t block = 1; block < model.blocks; ++block) {
      starts[block] = starts[block - 1] + static_cast<std::int32_t>(model.sizes[block - 1]);
    }
    fill_labels(job, starts, labels);
    return draw_edges(job, model, std::move(starts), seed, nullptr);
  }
  draw_labels(job, model, seed, labels);
  const auto order = make_buffer<std::int32_t>(model.n);
  std::int32_t* const nodes = order.get();
  auto starts = group_nodes(
      job, model.n, model.blocks, [=](std::int64_t node) { return labels[node]; },
      [=](std::int32_t node, std::int32_t position) { nodes[position] = node; });
  return draw_edges(job, model, std::move(starts), seed, nodes);
}

}  // namespace hopdist::sampling
