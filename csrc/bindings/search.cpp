#include "search/search.hpp"

#include <optional>

#include "bindings/common.hpp"
#include "search/kernels.hpp"

namespace hopdist::bindings {
namespace {

using OptionalNodeArray = std::optional<Array<std::int32_t>>;

// With check_rows(), this does what checked_csr() does, but on all threads.
Csr rows_of(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices) {
  const py::ssize_t n = indptr.size() - 1;
  require(n >= 0 && n < std::numeric_limits<std::int32_t>::max(), "indptr has a bad length");
  require(indptr.data()[0] == 0 && indptr.data()[n] == indices.size(),
          "indptr must rise from 0 to the number of indices");
  return {static_cast<std::int32_t>(n), indptr.data(), indices.data()};
}

void check_rows(Job& job, Csr graph) {
  const std::int64_t n = graph.n, arcs = graph.indptr[n], parts = (n + arcs) / (1 << 21) + 1;
  parallel_for(job, parts, [=](std::int64_t part, int) {
    require(
        std::is_sorted(graph.indptr + n * part / parts, graph.indptr + n * (part + 1) / parts + 1),
        "indptr must rise from 0 to the number of indices");
    const std::int64_t span = arcs / parts + 1, last = std::min(arcs, (part + 1) * span);
    std::uint32_t outside = 0;  // Its top bit is set by an index below 0, or above n - 1.
    for (std::int64_t at = part * span; at < last; ++at) {
      const std::uint32_t index = graph.indices[at];
      outside |= index | (static_cast<std::uint32_t>(n - 1) - index);
    }
    require(outside >> 31 == 0, "a column index is out of range");
  });
}

const std::int32_t* checked_search_classes(const OptionalNodeArray& classes, std::int32_t n,
                                           std::int32_t least, std::int32_t count) {
  require(count >= 1, "there must be at least one class");
  if (!classes) return nullptr;
  require(classes->size() == n, "each node needs one class");
  const std::int32_t* data = classes->data();
  require(std::all_of(data, data + n, [=](std::int32_t c) { return least <= c && c < count; }),
          "a class is out of range");
  return data;
}

Array<std::int64_t> search_count_lengths(
    const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices, bool directed,
    const OptionalNodeArray& sources, const OptionalNodeArray& source_class, std::int32_t rows,
    const OptionalNodeArray& target_class, std::int32_t columns, std::int64_t start,
    std::optional<std::int64_t> stop, std::optional<std::int64_t> max_lengths, bool plain,
    search::Route route, std::optional<double> max_bytes, int threads, const py::object& progress) {
  search::Query query;
  query.graph = rows_of(indptr, indices);
  query.directed = directed;
  const std::int32_t n = query.graph.n;
  if (sources) {
    require_indices(*sources, n, "a source is out of range");
    query.sources = sources->data();
    query.source_count = sources->size();
    std::vector<bool> listed(n);
    for (std::int64_t i = 0; i < query.source_count; ++i) {
      require(!listed[query.sources[i]], "a source is repeated");
      listed[query.sources[i]] = true;
    }
  }
  query.source_class = checked_search_classes(source_class, n, 0, rows);
  query.target_class = checked_search_classes(target_class, n, -1, columns);
  query.rows = rows;
  query.columns = columns;
  const std::int64_t units = sources ? query.source_count : n;
  query.start = start;
  query.stop = stop.value_or(units);
  require(0 <= start && start <= query.stop && query.stop <= units, "the share is out of range");
  query.max_lengths = max_lengths.value_or(query.max_lengths);
  query.max_bytes = max_bytes.value_or(query.max_bytes);
  query.route = plain ? search::Route::plain : route;

  std::vector<std::int64_t> counts;
  run_job(threads, progress, [&](Job& job) {
    check_rows(job, query.graph);
    search::Workspace workspace;
    counts = search::count_lengths(job, query, workspace);
  });
  return to_array(std::move(counts)).reshape({-1, rows, columns});
}

double search_effort(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
                     const Array<std::int32_t>& sources) {
  search::Query query;
  query.graph = checked_csr(indptr, indices);
  require_indices(sources, query.graph.n, "a source is out of range");
  query.sources = sources.data();
  query.source_count = sources.size();
  double effort = 0;
  run_job(1, py::none(), [&](Job& job) { effort = search::effort(job, query); });
  return effort;
}

}  // namespace

void register_search(py::module_ module) {
  module.attr("PASS_SOURCES") = search::lane_count;
  module.def("working_bytes", &search::working_bytes, py::kw_only(), "nodes"_a, "arcs"_a,
             "directed"_a = true, "sources"_a, "threads"_a,
             "max_bytes"_a = search::Query().max_bytes);
  module.def("effort", &search_effort, "indptr"_a, "indices"_a, "sources"_a);
  py::enum_<search::Route>(module, "Route", py::module_local())
      .value("automatic", search::Route::automatic)
      .value("one_by_one", search::Route::one_by_one)
      .value("shared", search::Route::shared)
      .value("batches", search::Route::batches)
      .value("bands", search::Route::bands)
      .value("chains", search::Route::chains);
  py::register_local_exception<search::TooLong>(module, "TooLong", PyExc_MemoryError);
  module.def("count_lengths", &search_count_lengths, "indptr"_a, "indices"_a, "directed"_a,
             py::kw_only(), "sources"_a = py::none(), "source_class"_a = py::none(), "rows"_a = 1,
             "target_class"_a = py::none(), "columns"_a = 1, "start"_a = 0, "stop"_a = py::none(),
             "max_lengths"_a = py::none(), "plain"_a = false, "route"_a = search::Route::automatic,
             "max_bytes"_a = py::none(), "threads"_a = 1, "progress"_a = py::none());
}

}  // namespace hopdist::bindings
