#include "search/search.hpp"

#include <optional>

#include "bindings/common.hpp"
#include "search/kernels.hpp"

namespace hopdist::bindings {
namespace {

using OptionalNodeArray = std::optional<Array<std::int32_t>>;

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
    int threads, const py::object& progress) {
  search::Query query;
  query.graph = checked_csr(indptr, indices);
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
  query.plain = plain;

  std::vector<std::int64_t> counts;
  run_job(threads, progress, [&](Job& job) {
    search::Workspace workspace;
    counts = search::count_lengths(job, query, workspace);
  });
  return to_array(std::move(counts)).reshape({-1, rows, columns});
}

}  // namespace

void register_search(py::module_ module) {
  module.attr("PASS_SOURCES") = search::lane_count;
  module.def("working_bytes", &search::working_bytes, py::kw_only(), "nodes"_a, "arcs"_a,
             "sources"_a, "threads"_a);
  py::register_local_exception<search::TooLong>(module, "TooLong", PyExc_MemoryError);
  module.def("count_lengths", &search_count_lengths, "indptr"_a, "indices"_a, "directed"_a,
             py::kw_only(), "sources"_a = py::none(), "source_class"_a = py::none(), "rows"_a = 1,
             "target_class"_a = py::none(), "columns"_a = 1, "start"_a = 0, "stop"_a = py::none(),
             "max_lengths"_a = py::none(), "plain"_a = false, "threads"_a = 1,
             "progress"_a = py::none());
}

}  // namespace hopdist::bindings
