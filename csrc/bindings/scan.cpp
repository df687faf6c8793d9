// Bindings for reading edge lists and building graphs.
#include "scan/scan.hpp"

#include "bindings/common.hpp"

namespace hopdist::bindings {
namespace {

template <class T>
Array<T> scanned_array(scan::Block<T> block) {
  const py::capsule owner(block.data.get(), [](void* data) { AlignedDelete()(data); });
  return Array<T>(block.size, block.data.release(), owner);
}

py::object scan_parse_edges(const py::bytes& data, std::int64_t skipped_lines, char delimiter,
                            int width, int tail_column, int head_column, std::string_view comments,
                            int threads) {
  require(std::min(tail_column, head_column) >= 0 && std::max(tail_column, head_column) < width &&
              tail_column != head_column,
          "the columns must be two different ones of the row");
  const std::string_view text = data;
  const scan::Layout layout{skipped_lines, delimiter, width, tail_column, head_column, comments};
  std::optional<scan::Block<std::int64_t>> ids;
  run_job(threads, py::none(), [&](Job& job) { ids = scan::parse_edges(job, text, layout); });
  if (!ids) return py::none();
  return scanned_array(std::move(*ids));
}

py::tuple scan_renumber(const Array<std::int64_t>& ids, int threads) {
  const std::int64_t* data = ids.data();
  const std::int64_t count = ids.size();
  std::optional<scan::Numbering> result;
  run_job(threads, py::none(), [&](Job& job) { result = scan::renumber(job, data, count); });
  return py::make_tuple(to_array(std::move(result->names)),
                        scanned_array(std::move(result->codes)));
}

py::tuple scan_build_rows(std::int32_t n, const Array<std::int32_t>& ends, bool directed,
                          int threads) {
  require(n >= 0 && n < std::numeric_limits<std::int32_t>::max(), "n is out of range");
  require(ends.size() % 2 == 0, "ends must hold pairs");
  require_indices(ends, n, "a node index is out of range");
  const std::int32_t* data = ends.data();
  const std::int64_t edges = ends.size() / 2;
  std::optional<scan::Rows> rows;
  run_job(threads, py::none(),
          [&](Job& job) { rows = scan::build_rows(job, n, data, edges, directed); });
  return py::make_tuple(scanned_array(std::move(rows->indptr)),
                        scanned_array(std::move(rows->indices)), rows->loops);
}

}  // namespace

void register_scan(py::module_ module) {
  module.def("parse_edges", &scan_parse_edges, "text"_a, py::kw_only(), "skipped_lines"_a,
             "delimiter"_a, "width"_a, "tail_column"_a, "head_column"_a, "comments"_a, "threads"_a);
  module.def("renumber", &scan_renumber, "ids"_a, "threads"_a);
  module.def("build_rows", &scan_build_rows);
}

}  // namespace hopdist::bindings
