#include "sampling/sampling.hpp"

#include <cmath>
#include <numeric>
#include <optional>

#include "bindings/graph.hpp"
#include "sampling/giants.hpp"
#include "sampling/simulate.hpp"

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
  const py::tuple rows = run_builder(
      threads, [&](Job& job) { return sampling::sample_blocks(job, model, seed, blocks); });
  return py::make_tuple(rows[0], rows[1], labels);
}

py::tuple bind_sample_ensemble(const SampledPattern& pattern, const Array<double>& probabilities,
                               bool directed, double expected_edges, std::uint64_t seed,
                               int threads) {
  const auto model = checked_ensemble(pattern, probabilities, directed, expected_edges);
  return run_builder(threads,
                     [&](Job& job) { return sampling::sample_ensemble(job, model, seed); });
}

// A plan, with the arrays that it borrows.
struct BoundPlan {
  py::tuple arrays;
  sampling::Plan plan;
};

BoundPlan checked_plan(const Array<std::int32_t>& part_of, const Array<std::int32_t>& group_of,
                       const Array<std::int32_t>& row_of, const Array<std::int32_t>& column_of,
                       const Array<bool>& upstream, const Array<std::uint8_t>& rules,
                       std::int64_t max_lengths, double quota, double precision) {
  const std::int32_t types = checked_node_count(part_of.size());
  require(types > 0 && group_of.size() == types && row_of.size() == types &&
              column_of.size() == types && upstream.ndim() == 2 && upstream.shape(0) > 0 &&
              rules.size() == upstream.shape(0) * types,
          "the plan's arrays must agree in size");
  const std::int32_t groups = checked_node_count(upstream.shape(0)),
                     parts = checked_node_count(upstream.shape(1));
  require(std::all_of(part_of.data(), part_of.data() + types,
                      [=](std::int32_t part) { return -1 <= part && part < parts; }),
          "a part is out of range");
  require(0 <= quota && quota <= 0x1p31 && 1 <= precision && precision <= 0x1p20,
          "the quota or its precision is out of range");
  const auto classes = [types](const Array<std::int32_t>& class_of, std::int32_t least) {
    const auto [low, high] = std::minmax_element(class_of.data(), class_of.data() + types);
    require(least <= *low && 0 <= *high && *high < types, "a row or column is out of range");
    return *high + 1;
  };
  return {py::make_tuple(part_of, group_of, row_of, column_of, upstream, rules),
          {types, parts, groups, classes(row_of, 0), classes(column_of, -1), part_of.data(),
           group_of.data(), row_of.data(), column_of.data(), upstream.data(), rules.data(),
           max_lengths, quota, precision}};
}

// Arrays of shapes (lengths, batches, rows, columns) and (batches, rows, columns).
py::tuple stack_pair_counts(const sampling::Plan& plan, std::vector<sampling::PairCounts> totals) {
  const auto batches = static_cast<std::int64_t>(totals.size());
  const std::int64_t cells = plan.tables() * plan.cells();
  const auto lengths_of = [cells](const sampling::PairCounts& total) {
    return static_cast<std::int64_t>(total.by_length.size()) / cells;
  };
  std::int64_t lengths = 1;
  for (const auto& total : totals) lengths = std::max(lengths, lengths_of(total));
  sampling::PairCounts stack;
  if (batches == 1) stack = std::move(totals[0]);
  stack.by_length.resize(lengths * batches * cells);
  for (std::int64_t batch = 0; batch < batches && batches > 1; ++batch) {
    const sampling::PairCounts total = std::move(totals[batch]);
    stack.all.insert(stack.all.end(), total.all.begin(), total.all.end());
    for (std::int64_t length = 0; length < lengths_of(total); ++length) {
      std::copy_n(&total.by_length[length * cells], cells,
                  &stack.by_length[(length * batches + batch) * cells]);
    }
  }
  const std::int64_t rows = plan.tables() * plan.rows, columns = plan.columns;
  return py::make_tuple(
      to_array(std::move(stack.by_length)).reshape({lengths, batches, rows, columns}),
      to_array(std::move(stack.all)).reshape({batches, rows, columns}));
}

py::tuple run_simulation(const sampling::Plan& plan, std::int32_t n, bool directed,
                         const sampling::Sampler& sampler, const sampling::Run& run, int threads,
                         const py::object& progress) {
  const auto [seed, start, stop, samples, batches] = run;
  require(0 <= start && start < stop && stop <= samples && samples <= std::int64_t{1} << 40 &&
              0 < batches && batches <= std::min<std::int64_t>(samples, 1 << 20),
          "the run is out of range");
  std::vector<sampling::PairCounts> totals;
  run_job(threads, progress,
          [&](Job& job) { totals = sampling::simulate(job, plan, n, directed, sampler, run); });
  return stack_pair_counts(plan, std::move(totals));
}

py::tuple bind_simulate_blocks(const BoundPlan& bound, std::int64_t n, const Array<double>& sizes,
                               bool fixed, const Array<double>& probabilities, bool directed,
                               std::uint64_t seed, std::int64_t start, std::int64_t stop,
                               std::int64_t samples, std::int64_t batches, int threads,
                               const py::object& progress) {
  const auto model = checked_block_model(n, sizes, fixed, probabilities, directed);
  const sampling::Plan& plan = bound.plan;
  require(plan.types == model.blocks, "the plan must have a type for each block");
  const auto sampler = [&](Job& job, std::uint64_t own_seed, std::int64_t* types) {
    return sampling::sample_blocks(job, model, own_seed, types);
  };
  return run_simulation(plan, model.n, directed, sampler, {seed, start, stop, samples, batches},
                        threads, progress);
}

py::tuple bind_simulate_ensemble(const BoundPlan& bound, const SampledPattern& pattern,
                                 const Array<double>& probabilities, bool directed,
                                 double expected_edges, std::uint64_t seed, std::int64_t start,
                                 std::int64_t stop, std::int64_t samples, std::int64_t batches,
                                 int threads, const py::object& progress) {
  const auto model = checked_ensemble(pattern, probabilities, directed, expected_edges);
  const sampling::Plan& plan = bound.plan;
  require(plan.types == model.pattern.n, "the plan must have a type for each node");
  const auto sampler = [&](Job& job, std::uint64_t own_seed, std::int64_t* types) {
    std::iota(types, types + plan.types, 0);
    return sampling::sample_ensemble(job, model, own_seed);
  };
  return run_simulation(plan, plan.types, directed, sampler, {seed, start, stop, samples, batches},
                        threads, progress);
}

Csr checked_typed_graph(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
                        const Array<std::int64_t>& types, const sampling::Plan& plan) {
  const Csr graph = checked_csr(indptr, indices);
  require(types.size() == graph.n, "each node must have a type");
  require_indices(types, plan.types, "a type is out of range");
  return graph;
}

// Whether each node reaches a giant component upstream of the plan's first group.
Array<bool> bind_on_giant(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
                          bool directed, const Array<std::int64_t>& types, const BoundPlan& bound) {
  const sampling::Plan& plan = bound.plan;
  const Csr graph = checked_typed_graph(indptr, indices, types, plan);
  Array<bool> result(graph.n);
  bool* const on = result.mutable_data();
  run_job(1, py::none(), [&](Job& job) {
    sampling::Giants giants;
    giants.find(job, graph, directed, types.data(), plan.part_of, plan.parts);
    giants.choose(job, plan.upstream);
    for (std::int32_t node = 0; node < graph.n; ++node) on[node] = giants.reaches(node);
  });
  return result;
}

py::tuple bind_count_pairs(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
                           bool directed, const Array<std::int64_t>& types, const BoundPlan& bound,
                           int threads, std::uint64_t seed) {
  const sampling::Plan& plan = bound.plan;
  const Csr graph = checked_typed_graph(indptr, indices, types, plan);
  std::vector<sampling::PairCounts> totals;
  run_job(threads, py::none(), [&](Job& job) {
    totals.push_back(sampling::count_pairs(job, plan, graph, directed, types.data(), seed));
  });
  return stack_pair_counts(plan, std::move(totals));
}

}  // namespace

void register_sampling(py::module_ module) {
  py::class_<BoundPlan>(module, "Plan")
      .def(py::init(&checked_plan), py::kw_only(), "part_of"_a, "group_of"_a, "row_of"_a,
           "column_of"_a, "upstream"_a, "rules"_a, "max_lengths"_a, "quota"_a, "precision"_a);
  module.def("sample_blocks", &bind_sample_blocks, py::kw_only(), "n"_a, "sizes"_a, "fixed"_a,
             "probabilities"_a, "directed"_a, "seed"_a, "threads"_a);
  module.def("sample_ensemble", &bind_sample_ensemble, py::kw_only(), "pattern"_a,
             "probabilities"_a, "directed"_a, "expected_edges"_a, "seed"_a, "threads"_a);
  module.def("simulate_blocks", &bind_simulate_blocks, "plan"_a, py::kw_only(), "n"_a, "sizes"_a,
             "fixed"_a, "probabilities"_a, "directed"_a, "seed"_a, "start"_a, "stop"_a, "samples"_a,
             "batches"_a, "threads"_a, "progress"_a);
  module.def("simulate_ensemble", &bind_simulate_ensemble, "plan"_a, py::kw_only(), "pattern"_a,
             "probabilities"_a, "directed"_a, "expected_edges"_a, "seed"_a, "start"_a, "stop"_a,
             "samples"_a, "batches"_a, "threads"_a, "progress"_a);
  module.def("on_giant", &bind_on_giant, "indptr"_a, "indices"_a, "directed"_a, py::kw_only(),
             "types"_a, "plan"_a);
  module.def("count_pairs", &bind_count_pairs, "indptr"_a, "indices"_a, "directed"_a, py::kw_only(),
             "types"_a, "plan"_a, "threads"_a, "seed"_a = 0);
}

}  // namespace hopdist::bindings
