#include <optional>

#include "bindings/common.hpp"
#include "nodes/bounds.hpp"
#include "nodes/stand_ins.hpp"
#include "nodes/sums.hpp"
#include "nodes/triangles.hpp"

namespace hopdist::bindings {
namespace {

Array<std::int64_t> nodes_sum_lengths(const Array<std::int64_t>& indptr,
                                      const Array<std::int32_t>& indices, bool directed,
                                      const Array<std::int32_t>& sources, bool reciprocal,
                                      bool by_target, bool longest, std::int64_t start,
                                      std::int64_t stop, int threads, const py::object& progress) {
  search::Query query;
  query.graph = checked_csr(indptr, indices);
  query.directed = directed;
  require_indices(sources, query.graph.n, "a source is out of range");
  query.sources = sources.data();
  query.source_count = sources.size();
  const std::int32_t* const end = query.sources + query.source_count;
  require(std::adjacent_find(query.sources, end, std::greater_equal<>()) == end,
          "the sources must rise");
  require(0 <= start && start <= stop && stop <= query.source_count, "the share is out of range");
  query.start = start;
  query.stop = stop;

  std::vector<std::int64_t> sums;
  const auto term = reciprocal ? nodes::Term::reciprocal : nodes::Term::length;
  run_job(threads, progress,
          [&](Job& job) { sums = nodes::sum_lengths(job, query, term, by_target, longest); });
  const py::ssize_t rows = 1 + (by_target ? nodes::square_low : nodes::low);
  const auto columns = static_cast<py::ssize_t>(sums.size()) / rows;
  return to_array(std::move(sums)).reshape({rows, columns});
}

py::tuple nodes_stand_ins(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
                          bool trees) {
  const Csr graph = checked_csr(indptr, indices);
  nodes::StandIns found;
  run_job(1, py::none(), [&](Job& job) { found = nodes::find_stand_ins(job, graph, trees); });
  return py::make_tuple(to_array(std::move(found.sources)), to_array(std::move(found.source)),
                        to_array(std::move(found.depth)), to_array(std::move(found.below)));
}

py::tuple nodes_bounds(
    const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
    const std::optional<std::pair<Array<std::int64_t>, Array<std::int32_t>>>& reverse,
    bool diameter, double price, bool passes, int threads) {
  const Csr graph = checked_csr(indptr, indices);
  const Csr turned = reverse ? checked_csr(reverse->first, reverse->second) : graph;
  require(turned.n == graph.n, "the reverse must have the same nodes");
  const auto goal = diameter ? nodes::Goal::diameter : nodes::Goal::eccentricities;
  nodes::Bounds found;
  run_job(threads, py::none(), [&](Job& job) {
    found =
        nodes::bound_eccentricities(job, graph, turned, reverse.has_value(), goal, price, passes);
  });
  return py::make_tuple(to_array(std::move(found.lower)), to_array(std::move(found.open)),
                        found.searches);
}

std::int64_t nodes_count_triangles(const Array<std::int64_t>& indptr,
                                   const Array<std::int32_t>& indices, int threads) {
  const Csr graph = checked_csr(indptr, indices);
  std::int64_t count = 0;
  run_job(threads, py::none(), [&](Job& job) { count = nodes::count_triangles(job, graph); });
  return count;
}

}  // namespace

void register_nodes(py::module_ module) {
  module.attr("LIMB_BITS") = nodes::limb_bits;
  module.def("sum_lengths", &nodes_sum_lengths, "indptr"_a, "indices"_a, "directed"_a, "sources"_a,
             py::kw_only(), "reciprocal"_a, "by_target"_a, "longest"_a = true, "start"_a, "stop"_a,
             "threads"_a = 1, "progress"_a = py::none());
  module.def("stand_ins", &nodes_stand_ins, "indptr"_a, "indices"_a, py::kw_only(), "trees"_a);
  module.def("bounds", &nodes_bounds, "indptr"_a, "indices"_a, "reverse"_a, py::kw_only(),
             "diameter"_a, "price"_a, "passes"_a = true, "threads"_a = 1);
  module.def("count_triangles", &nodes_count_triangles, "indptr"_a, "indices"_a, py::kw_only(),
             "threads"_a = 1);
}

}  // namespace hopdist::bindings
