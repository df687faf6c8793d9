#include "thinning/thinning.hpp"

#include "bindings/graph.hpp"
#include "thinning/cells.hpp"

namespace hopdist::bindings {
namespace {

constexpr double largest_finite = std::numeric_limits<double>::max();

thinning::Weights checked_node_weights(const Array<double>& weights) {
  require_within(weights, 0, largest_finite, "weights must be finite and nonnegative");
  return {checked_node_count(weights.size()), weights.data()};
}

thinning::Points checked_node_points(const Array<double>& points, double least) {
  require(points.ndim() == 2 && points.shape(1) > 0, "points must have rows and columns");
  require_within(points, least, largest_finite, "a coordinate is out of range");
  return {checked_node_count(points.shape(0)), points.shape(1), points.data()};
}

py::tuple bind_sample_rank_one(const Array<double>& values, bool directed, std::uint64_t seed,
                               int threads) {
  const auto weights = checked_node_weights(values);
  return run_builder(
      threads, [&](Job& job) { return thinning::sample_rank_one(job, weights, directed, seed); });
}

// Passes the edges of a rank-one graph to receive(ends), piece by piece, as a flat array of pairs.
void bind_stream_rank_one(const Array<double>& values, bool directed, std::uint64_t seed,
                          const py::function& receive) {
  const auto weights = checked_node_weights(values);
  run_job(1, py::none(), [&](Job& job) {
    const thinning::RankOne trials(job, weights, directed);
    parallel_for(job, trials.pieces(), [&](std::int64_t piece, int) {
      Random random(seed, piece);
      std::vector<std::int32_t> ends;
      trials.draw(piece, random, [&](std::int32_t i, std::int32_t j, bool success) {
        if (!success) return;
        ends.push_back(i);
        ends.push_back(j);
      });
      const WithGil hold;
      call_back(receive, to_array(std::move(ends)));
    });
  });
}

py::tuple bind_sample_dot_product(const Array<double>& values, double expected_edges,
                                  std::uint64_t seed, int threads) {
  const auto factors = checked_node_points(values, 0);
  return run_builder(threads, [&](Job& job) {
    return thinning::sample_dot_product(job, factors, expected_edges, seed);
  });
}

py::tuple bind_sample_gaussian(const Array<double>& values, double peak, double expected_edges,
                               std::uint64_t seed, int threads) {
  const auto points = checked_node_points(values, -largest_finite);
  require(peak >= 0 && peak <= largest_finite, "peak must be finite and nonnegative");
  return run_builder(threads, [&](Job& job) {
    return thinning::sample_gaussian(job, points, peak, expected_edges, seed);
  });
}

py::tuple bind_candidates(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
                          const Array<double>& hazards, const Array<std::int32_t>& cells,
                          bool directed, std::uint64_t seed) {
  const thinning::CellBounds bounds{checked_csr(indptr, indices), hazards.data(), directed};
  require(hazards.size() == indices.size() + 1, "hazards must be one more than the indices");
  require_within(hazards, 0, 1e3, "hazards must be from 0 to 1000");
  require_indices(cells, bounds.listed.n, "a cell is out of range");
  const std::int32_t n = checked_node_count(cells.size());
  thinning::Candidates found;
  run_job(1, py::none(),
          [&](Job& job) { found = thinning::draw_candidates(job, bounds, cells.data(), n, seed); });
  return py::make_tuple(to_array(std::move(found.tails)), to_array(std::move(found.heads)),
                        to_array(std::move(found.entries)));
}

}  // namespace

void register_thinning(py::module_ module) {
  module.def("sample_rank_one", &bind_sample_rank_one, "weights"_a, py::kw_only(), "directed"_a,
             "seed"_a, "threads"_a);
  module.def("stream_rank_one", &bind_stream_rank_one, "weights"_a, py::kw_only(), "directed"_a,
             "seed"_a, "receive"_a);
  module.def("candidates", &bind_candidates, "indptr"_a, "indices"_a, "hazards"_a, "cells"_a,
             py::kw_only(), "directed"_a, "seed"_a);
  module.def("sample_dot_product", &bind_sample_dot_product, "factors"_a, py::kw_only(),
             "expected_edges"_a, "seed"_a, "threads"_a);
  module.def("sample_gaussian", &bind_sample_gaussian, "points"_a, py::kw_only(), "peak"_a,
             "expected_edges"_a, "seed"_a, "threads"_a);
}

}  // namespace hopdist::bindings
