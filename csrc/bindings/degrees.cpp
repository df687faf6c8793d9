#include "bindings/common.hpp"
#include "bindings/graph.hpp"
#include "degrees/greedy.hpp"
#include "degrees/matching.hpp"
#include "degrees/recursion.hpp"

namespace hopdist::bindings {
namespace {

py::tuple degree_recursion(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
                           const Array<double>& mixing, const Array<std::int64_t>& first,
                           const Array<std::int64_t>& degrees, const Array<double>& counts,
                           const Array<std::int64_t>& sources,
                           const std::optional<Array<double>>& weights, bool closed,
                           std::int64_t max_length, int threads,
                           const std::optional<Array<std::int64_t>>& out_degrees) {
  const Csr links = checked_csr(indptr, indices);
  require(links.n > 0 && mixing.size() == indices.size(), "mixing must match indices");
  require(first.size() == indptr.size(), "first must match indptr");
  require(counts.size() == degrees.size(), "counts must match degrees");
  require(!out_degrees || out_degrees->size() == degrees.size(), "out_degrees must match degrees");
  require(!weights || weights->size() == links.n, "weights must have an entry for each block");
  require(max_length >= 1, "max_length must be positive");
  require_indices(first, degrees.size() + 1, "first is out of range");
  require_indices(degrees, std::int64_t{1} << 62, "degrees is out of range");
  require_indices(sources, degrees.size(), "sources is out of range");
  const degrees::DegreeTypes types{links,
                                   mixing.data(),
                                   first.data(),
                                   degrees.data(),
                                   (out_degrees ? *out_degrees : degrees).data(),
                                   counts.data(),
                                   out_degrees.has_value()};
  const double* pool = weights ? weights->data() : nullptr;
  const std::int64_t count = sources.size(), columns = pool ? 1 : links.n;
  degrees::Lengths found;
  run_job(threads, py::none(), [&](Job& job) {
    found = degrees::recurse(types, sources.data(), count, pool, closed, max_length, job);
  });
  return py::make_tuple(to_array(std::move(found.targets)).reshape({found.rows, count, columns}),
                        to_array(std::move(found.converged)));
}

std::int32_t degree_node_count(const Array<std::int32_t>& blocks, std::int32_t twins) {
  require_indices(blocks, blocks.size(), "a block must be below the number of nodes");
  require(twins == 0 || 2 * std::int64_t{twins} == blocks.size(), "twins must be half the nodes");
  return checked_node_count(blocks.size());
}

py::object degree_rewire(const Array<std::int32_t>& ends, const Array<std::int32_t>& blocks,
                         std::int32_t twins, bool shuffle, std::int32_t attempts,
                         std::uint64_t seed, int threads) {
  const std::int32_t nodes = degree_node_count(blocks, twins);
  require(ends.size() % 2 == 0, "ends must come in pairs");
  require_indices(ends, nodes, "ends is out of range");
  for (py::ssize_t end = 0; twins && end < ends.size(); ++end) {
    const std::int32_t node = ends.data()[end];
    const bool is_head = end % 2 == 1;
    require((node >= twins) == is_head, "ends must be a tail and then a head");
    require((blocks.data()[node] % 2 == 1) == is_head, "heads must have the odd blocks");
  }
  std::optional<Rows> graph;
  run_job(threads, py::none(), [&](Job& job) {
    graph = degrees::rewire(ends.data(), ends.size(), blocks.data(), nodes, twins, shuffle,
                            attempts, Random(seed, 0), job);
  });
  if (!graph) return py::none();
  return py::make_tuple(buffer_to_array(std::move(graph->indptr), nodes - twins + std::int64_t{1}),
                        buffer_to_array(std::move(graph->indices), ends.size() / (twins ? 2 : 1)));
}

py::object degree_join(const Array<std::int32_t>& sequence, const Array<std::int32_t>& blocks,
                       std::int32_t twins, const Array<std::int64_t>& indptr,
                       const Array<std::int32_t>& indices, const Array<std::int64_t>& counts,
                       bool weighted) {
  const std::int32_t nodes = degree_node_count(blocks, twins);
  const Csr links = checked_csr(indptr, indices);
  require(sequence.size() == nodes, "degrees must match blocks");
  require(counts.size() == indices.size(), "counts must match indices");
  require_indices(sequence, nodes, "a degree must be below the number of nodes");
  require_indices(blocks, links.n, "blocks is out of range");
  std::vector<std::int32_t> ends;
  run_job(1, py::none(), [&](Job& job) {
    ends = degrees::join_greedily(sequence.data(), blocks.data(), nodes, twins, links,
                                  counts.data(), weighted, job);
  });
  return to_array(std::move(ends));
}

}  // namespace

void register_degrees(py::module_ module) {
  module.def("recurse", &degree_recursion, py::kw_only(), "indptr"_a, "indices"_a, "mixing"_a,
             "first"_a, "degrees"_a, "counts"_a, "sources"_a, "weights"_a, "closed"_a,
             "max_length"_a, "threads"_a, "out_degrees"_a = py::none());
  module.def("rewire", &degree_rewire, "ends"_a, "blocks"_a, py::kw_only(), "twins"_a, "shuffle"_a,
             "attempts"_a, "seed"_a, "threads"_a);
  module.def("join_greedily", &degree_join, "degrees"_a, "blocks"_a, py::kw_only(), "twins"_a,
             "indptr"_a, "indices"_a, "counts"_a, "weighted"_a);
}

}  // namespace hopdist::bindings
