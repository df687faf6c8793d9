#include "bindings/graph.hpp"

#include <atomic>

#include "graph/mirror.hpp"
#include "graph/pages.hpp"
#include "graph/simple.hpp"

namespace hopdist::bindings {
namespace {

// The indptr and indices of a simple graph, and the number of loops that were left out. With
// `spend`, the pairs give up their memory as they are read, and hold nothing of use afterwards;
// and an undirected edge is sorted only one way, so that it never takes more than 8 bytes.
py::tuple build_rows(std::int64_t n, const Array<std::int32_t>& pairs, bool directed, int threads,
                     bool spend) {
  require(!spend || pairs.writeable(), "ends that are spent must be writable");
  const std::int32_t nodes = checked_node_count(n);
  require(pairs.size() % 2 == 0, "ends must hold pairs");
  require_indices(pairs, nodes, "a node index is out of range");
  const std::int32_t* const ends = pairs.data();
  const std::int64_t edges = pairs.size() / 2, span = spend && edges > 1 << 22 ? 1 << 19 : 1 << 15;
  const bool upward = spend && !directed;
  std::atomic<std::int64_t> loops{0};
  const py::tuple rows = run_builder(threads, [&](Job& job) {
    GraphBuilder builder(job, nodes, directed || spend, edges, Arrival::any);
    builder.add((edges + span - 1) / span, [&](std::int64_t piece, GraphBuilder::Sink& sink) {
      const std::int32_t* const last = ends + 2 * std::min(edges, (piece + 1) * span);
      std::int64_t own_loops = 0;
      for (const std::int32_t* edge = ends + 2 * piece * span; edge != last; edge += 2) {
        own_loops += edge[0] == edge[1];
        const int turn = upward & (edge[0] > edge[1]);
        sink.add(edge[turn], edge[1 - turn], edge[0] != edge[1]);
      }
      loops += own_loops;
      if (spend) discard(ends + 2 * piece * span, last);
    });
    Rows graph = builder.finish(spend);
    return upward ? mirrored(job, std::move(graph)) : std::move(graph);
  });
  return py::make_tuple(rows[0], rows[1], loops.load());
}

bool rows_are_simple(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
                     bool directed, std::uint64_t key, int threads) {
  const Csr graph = checked_csr(indptr, indices);
  bool simple = false;
  run_job(threads, py::none(), [&](Job& job) { simple = is_simple(job, graph, directed, key); });
  return simple;
}

}  // namespace

void register_graph(py::module_ module) {
  module.def("build_rows", &build_rows, "n"_a, "ends"_a, py::kw_only(), "directed"_a, "threads"_a,
             "spend"_a = false);
  module.def("is_simple", &rows_are_simple, "indptr"_a, "indices"_a, py::kw_only(), "directed"_a,
             "key"_a, "threads"_a);
}

}  // namespace hopdist::bindings
