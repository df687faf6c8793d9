#include "bindings/common.hpp"
#include "bindings/graph.hpp"
#include "degrees/matching.hpp"
#include "degrees/recursion.hpp"

namespace hopdist::bindings {
namespace {

py::tuple degree_recursion(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
                           const Array<double>& mixing, const Array<std::int64_t>& first,
                           const Array<std::int64_t>& degrees, const Array<double>& counts,
                           const Array<std::int64_t>& sources,
                           const std::optional<Array<double>>& weights, bool closed,
                           std::int64_t max_length, int threads) {
  const Csr links = checked_csr(indptr, indices);
  require(links.n > 0 && mixing.size() == indices.size(), "mixing must match indices");
  require(first.size() == indptr.size(), "first must match indptr");
  require(counts.size() == degrees.size(), "counts must match degrees");
  require(!weights || weights->size() == links.n, "weights must have an entry for each block");
  require(max_length >= 1, "max_length must be positive");
  require_indices(first, degrees.size() + 1, "first is out of range");
  require_indices(degrees, std::int64_t{1} << 62, "degrees is out of range");
  require_indices(sources, degrees.size(), "sources is out of range");
  const degrees::DegreeTypes types{links, mixing.data(), first.data(), degrees.data(),
                                   counts.data()};
  const double* pool = weights ? weights->data() : nullptr;
  const std::int64_t count = sources.size(), columns = pool ? 1 : links.n;
  degrees::Lengths found;
  run_job(threads, py::none(), [&](Job& job) {
    found = degrees::recurse(types, sources.data(), count, pool, closed, max_length, job);
  });
  return py::make_tuple(to_array(std::move(found.targets)).reshape({found.rows, count, columns}),
                        to_array(std::move(found.converged)));
}

std::int32_t degree_node_count(const Array<std::int32_t>& values) {
  require_indices(values, values.size(), "a block or degree must be below the number of nodes");
  return checked_node_count(values.size());
}

py::object degree_rewire(const Array<std::int32_t>& ends, const Array<std::int32_t>& blocks,
                         std::int32_t attempts, std::uint64_t seed, int threads) {
  const std::int32_t nodes = degree_node_count(blocks);
  require(ends.size() % 2 == 0, "ends must come in pairs");
  require_indices(ends, nodes, "ends is out of range");
  std::optional<Rows> graph;
  run_job(threads, py::none(), [&](Job& job) {
    graph = degrees::rewire(ends.data(), ends.size(), blocks.data(), nodes, attempts,
                            Random(seed, 0), job);
  });
  if (!graph) return py::none();
  return py::make_tuple(buffer_to_array(std::move(graph->indptr), nodes + std::int64_t{1}),
                        buffer_to_array(std::move(graph->indices), ends.size()));
}

py::object degree_realise(const Array<std::int32_t>& sequence) {
  const std::int32_t nodes = degree_node_count(sequence);
  std::optional<std::vector<std::int32_t>> ends;
  run_job(1, py::none(), [&](Job& job) { ends = degrees::realise(sequence.data(), nodes, job); });
  return ends ? py::object(to_array(std::move(*ends))) : py::none();
}

}  // namespace

void register_degrees(py::module_ module) {
  module.def("recurse", &degree_recursion, py::kw_only(), "indptr"_a, "indices"_a, "mixing"_a,
             "first"_a, "degrees"_a, "counts"_a, "sources"_a, "weights"_a, "closed"_a,
             "max_length"_a, "threads"_a);
  module.def("rewire", &degree_rewire, "ends"_a, "blocks"_a, py::kw_only(), "attempts"_a, "seed"_a,
             "threads"_a);
  module.def("realise", &degree_realise);
}

}  // namespace hopdist::bindings
