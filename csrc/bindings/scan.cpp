// Bindings for reading edge lists.
#include "scan/scan.hpp"

#include "bindings/graph.hpp"

namespace hopdist::bindings {
namespace {

py::object to_python(scan::Block<std::int64_t> ids) {
  return buffer_to_array(std::move(ids.data), ids.size);
}

py::object to_python(scan::NamedEdges edges) {
  py::list names(edges.names.size());
  for (std::size_t i = 0; i < edges.names.size(); ++i) {
    names[i] = py::str(edges.names[i].data(), edges.names[i].size());
  }
  return py::make_tuple(names, to_array(std::move(edges.codes)));
}

template <class Result>
void define_parser(py::module_& module, const char* name,
                   std::optional<Result> (*parser)(Job&, std::string_view, const scan::Layout&)) {
  const auto parse = [parser](const py::bytes& data, std::int64_t skipped_lines, char delimiter,
                              int width, int tail_column, int head_column,
                              std::string_view comments, int threads) -> py::object {
    require(std::min(tail_column, head_column) >= 0 && std::max(tail_column, head_column) < width &&
                tail_column != head_column,
            "the columns must be two different ones of the row");
    const std::string_view text = data;
    const scan::Layout layout{skipped_lines, delimiter, width, tail_column, head_column, comments};
    std::optional<Result> result;
    run_job(threads, py::none(), [&](Job& job) { result = parser(job, text, layout); });
    if (!result) return py::none();
    return to_python(std::move(*result));
  };
  module.def(name, parse, "text"_a, py::kw_only(), "skipped_lines"_a, "delimiter"_a, "width"_a,
             "tail_column"_a, "head_column"_a, "comments"_a, "threads"_a);
}

py::tuple scan_renumber(const Array<std::int64_t>& ids, int threads) {
  const std::int64_t* data = ids.data();
  const std::int64_t count = ids.size();
  std::optional<scan::Numbering> result;
  run_job(threads, py::none(), [&](Job& job) { result = scan::renumber(job, data, count); });
  return py::make_tuple(to_array(std::move(result->names)),
                        buffer_to_array(std::move(result->codes.data), count));
}

}  // namespace

void register_scan(py::module_ module) {
  define_parser(module, "parse_edges", scan::parse_edges);
  define_parser(module, "parse_names", scan::parse_names);
  module.def("renumber", &scan_renumber, "ids"_a, "threads"_a);
}

}  // namespace hopdist::bindings
