#include <cmath>
#include <numeric>
#include <string>

#include "bindings/common.hpp"
#include "chain/hazards.hpp"
#include "chain/largest.hpp"

namespace hopdist::bindings {
namespace {

void require_chain_values(const Array<double>& values, py::ssize_t size, double largest,
                          const char* message) {
  const auto inside = [largest](double value) { return value >= 0 && value <= largest; };
  require(values.size() == size && std::all_of(values.data(), values.data() + size, inside),
          message);
}

py::tuple chain_batches(const Array<double>& hazards, const Array<double>& counts, bool drawn,
                        const std::optional<std::string>& given, const Array<double>& exposure,
                        const Array<std::int64_t>& part, std::vector<double> thresholds,
                        const Array<double>& sources, const Array<double>& targets, bool pooled,
                        std::int64_t max_length, double least_share, std::int64_t runs,
                        std::uint64_t seed, std::uint64_t first, std::int64_t batches, int threads,
                        const py::object& progress, double exploring) {
  const py::ssize_t types = counts.size();
  require_chain_values(hazards, types * types, 1e3, "hazards must be square, from 0 to 1000");
  require_chain_values(counts, types, 0x1p53, "counts must be from 0 to 2^53");
  require_chain_values(exposure, types, 1e100, "exposure must be finite and not negative");
  require_chain_values(sources, types, 1e100, "sources must be a weight for each type");
  require_chain_values(targets, types, 1e100, "targets must be a weight for each type");
  const double* sizes = counts.data();
  require(std::accumulate(sizes, sizes + types, 0.0) <= 0x1p54, "counts must sum to at most 2^54");
  require(drawn || std::all_of(sizes, sizes + types, [](double c) { return c == std::floor(c); }),
          "fixed counts must be whole");
  const auto parts = static_cast<std::int64_t>(thresholds.size());
  require(part.size() == types && std::all_of(part.data(), part.data() + types,
                                              [parts](std::int64_t p) { return p < parts; }),
          "part must be -1 or an index into thresholds, for each type");
  require(!given || given == "giant" || given == "small", "given must be giant, small or None");
  require(max_length >= 1 && max_length <= 1LL << 62 && runs >= 1 && runs <= 1 << 20 &&
              batches >= 0 && least_share > 0,
          "max_length, least_share, runs or batches is out of range");
  require(exploring == 0 || (types > 0 && *std::min_element(sizes, sizes + types) > 0 &&
                             std::accumulate(sizes, sizes + types, 0.0) >= 1),
          "exploring needs a node, and positive counts");

  std::vector<double> sums(types), off(types);
  std::partial_sum(sources.data(), sources.data() + types, sums.begin());
  require(types > 0 && sums.back() > 0, "sources must have a positive weight");
  for (py::ssize_t b = 0; b < types; ++b) off[b] = std::exp(-exposure.data()[b]);
  const Buffer<double> strips = chain::as_strips(hazards.data(), types);
  const bool small = given == "small";
  const chain::Question question{
      {types, strips.get(), sizes, drawn, small ? off.data() : nullptr, exposure.data()},
      small   ? chain::Given::small
      : given ? chain::Given::giant
              : chain::Given::nothing,
      exposure.data(),
      part.data(),
      std::move(thresholds),
      std::move(sums),
      targets.data(),
      pooled,
      max_length,
      runs,
      least_share};

  std::vector<chain::Tally> tallies(batches);
  run_job(threads, progress, [&](Job& job) {
    parallel_for(job, batches, [&](std::int64_t batch, int) {
      const Random random(seed, first + batch);
      tallies[batch] = exploring != 0
                           ? chain::run_on_largest(question, hazards.data(), exploring, random, job)
                           : chain::run_batch(question, random, job);
      job.advance(1);
    });
  });

  std::size_t size = 0;
  std::vector<double> work;
  for (const auto& tally : tallies) {
    size = std::max(size, tally.mass.size());
    work.push_back(tally.work);
  }
  std::vector<double> mass(batches * size);
  for (std::int64_t batch = 0; batch < batches; ++batch) {
    std::copy(tallies[batch].mass.begin(), tallies[batch].mass.end(), mass.data() + batch * size);
  }
  const std::int64_t columns = question.columns(), rows = static_cast<std::int64_t>(size) / columns;
  return py::make_tuple(to_array(std::move(mass)).reshape({batches, rows, columns}),
                        to_array(std::move(work)));
}

Array<std::int64_t> chain_binomials(std::int64_t trials, double probability, std::size_t size,
                                    std::uint64_t seed) {
  Random random(seed, 0);
  std::vector<std::int64_t> draws(size);
  for (auto& draw : draws) draw = chain::binomial(random, trials, probability);
  return to_array(std::move(draws));
}

}  // namespace

void register_chain(py::module_ module) {
  module.def("batches", &chain_batches, py::kw_only(), "hazards"_a, "counts"_a, "drawn"_a,
             "given"_a, "exposure"_a, "part"_a, "thresholds"_a, "sources"_a, "targets"_a,
             "pooled"_a, "max_length"_a, "least_share"_a, "runs"_a, "seed"_a, "first"_a,
             "batches"_a, "threads"_a, "progress"_a, "exploring"_a = 0.0);
  py::register_exception<chain::TooMuchWork>(module, "TooMuchWork");
  module.def("binomials", &chain_binomials, "trials"_a, "probability"_a, "size"_a, "seed"_a);
}

}  // namespace hopdist::bindings
