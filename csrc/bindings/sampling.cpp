#include "sampling/sampling.hpp"

#include <cmath>
#include <numeric>
#include <optional>

#include "bindings/sampled.hpp"

namespace hopdist::bindings {
namespace {

using SampledPattern = std::optional<std::pair<Array<std::int64_t>, Array<std::int32_t>>>;

sampling::BlockModel checked_block_model(std::int64_t n, const Array<double>& sizes, bool fixed,
                                         const Array<double>& probabilities, bool directed) {
  const std::int32_t blocks = checked_node_count(sizes.size());
  require(blocks > 0 && probabilities.size() == sizes.size() * blocks,
          "probabilities must have an entry for each pair of blocks");
  require_within(probabilities, 0, 1, "a probability is outside [0, 1]");
  require_within(sizes, 0, 0x1p53, "a block size is out of range");
  const double *first = sizes.data(), *last = first + blocks;
  const double total = std::accumulate(first, last, 0.0);
  const bool whole = std::all_of(first, last, [](double size) { return size == std::floor(size); });
  require(fixed ? whole && total == n : total > 0, "the block sizes do not add up");
  return {checked_node_count(n), blocks, first, fixed, probabilities.data(), directed};
}

sampling::Ensemble checked_ensemble(const SampledPattern& pattern,
                                    const Array<double>& probabilities, bool directed,
                                    double expected_edges) {
  Csr view{};
  if (pattern) {
    view = checked_csr(pattern->first, pattern->second);
    require(probabilities.size() == pattern->second.size(), "each entry needs a probability");
  } else {
    require(probabilities.ndim() == 2 && probabilities.shape(0) == probabilities.shape(1),
            "probabilities must be square");
    view.n = checked_node_count(probabilities.shape(0));
  }
  return {view, probabilities.data(), directed, expected_edges};
}

py::tuple bind_sample_blocks(std::int64_t n, const Array<double>& sizes, bool fixed,
                             const Array<double>& probabilities, bool directed, std::uint64_t seed,
                             int threads) {
  const auto model = checked_block_model(n, sizes, fixed, probabilities, directed);
  Array<std::int64_t> labels(model.n);
  std::int64_t* const blocks = labels.mutable_data();
  const py::tuple rows = run_sampler(
      threads, [&](Job& job) { return sampling::sample_blocks(job, model, seed, blocks); });
  return py::make_tuple(rows[0], rows[1], labels);
}

py::tuple bind_sample_ensemble(const SampledPattern& pattern, const Array<double>& probabilities,
                               bool directed, double expected_edges, std::uint64_t seed,
                               int threads) {
  const auto model = checked_ensemble(pattern, probabilities, directed, expected_edges);
  return run_sampler(threads,
                     [&](Job& job) { return sampling::sample_ensemble(job, model, seed); });
}

}  // namespace

void register_sampling(py::module_ module) {
  module.def("sample_blocks", &bind_sample_blocks);
  module.def("sample_ensemble", &bind_sample_ensemble);
}

}  // namespace hopdist::bindings
