// Bindings for reading edge lists.
#include "scan/scan.hpp"

#include "bindings/graph.hpp"

namespace hopdist::bindings {
namespace {

scan::Layout checked_layout(std::int64_t skipped_lines, char delimiter, int width, int tail_column,
                            int head_column, std::string_view comments) {
  require(std::min(tail_column, head_column) >= 0 && std::max(tail_column, head_column) < width &&
              tail_column != head_column,
          "the columns must be two different ones of the row");
  return {skipped_lines, delimiter, width, tail_column, head_column, comments};
}

// Defines parse(leading arguments, text, layout, threads), with the layout as keywords.
template <class... Leading, class Scope, class Parse>
void define_parser(Scope& scope, const char* name, Parse parse) {
  const auto with_keywords =
      [parse](Leading... leading, const py::bytes& text, std::int64_t skipped_lines, char delimiter,
              int width, int tail_column, int head_column, std::string_view comments, int threads) {
        return parse(
            leading..., text,
            checked_layout(skipped_lines, delimiter, width, tail_column, head_column, comments),
            threads);
      };
  scope.def(name, with_keywords, "text"_a, py::kw_only(), "skipped_lines"_a, "delimiter"_a,
            "width"_a, "tail_column"_a, "head_column"_a, "comments"_a, "threads"_a);
}

py::object scan_parse_edges(std::string_view text, const scan::Layout& layout, int threads) {
  std::optional<scan::Block<std::int64_t>> ids;
  run_job(threads, py::none(), [&](Job& job) { ids = scan::parse_edges(job, text, layout); });
  if (!ids) return py::none();
  return buffer_to_array(std::move(ids->data), ids->size);
}

// Names are numbered on one thread.
py::object scan_add_names(scan::NameNumbering& numbering, std::string_view text,
                          const scan::Layout& layout, int) {
  std::optional<std::vector<std::int32_t>> codes;
  run_job(1, py::none(), [&](Job& job) { codes = numbering.add(job, text, layout); });
  if (!codes) return py::none();
  return to_array(std::move(*codes));
}

Array<std::int32_t> scan_add_ids(scan::IdNumbering& numbering, const Array<std::int64_t>& ids,
                                 int threads) {
  const std::int64_t* data = ids.data();
  const std::int64_t count = ids.size();
  std::optional<scan::Block<std::int32_t>> codes;
  run_job(threads, py::none(), [&](Job& job) { codes = numbering.add(job, data, count); });
  return buffer_to_array(std::move(codes->data), count);
}

template <class Numbering>
auto finished_names(Numbering& numbering, Array<std::int32_t> codes, int threads) {
  std::int32_t* const data = codes.mutable_data();
  const std::int64_t count = codes.size();
  decltype(numbering.finish(std::declval<Job&>(), data, count)) names;
  run_job(threads, py::none(), [&](Job& job) { names = numbering.finish(job, data, count); });
  return names;
}

Array<std::int64_t> scan_finish_ids(scan::IdNumbering& numbering, const Array<std::int32_t>& codes,
                                    int threads) {
  return to_array(finished_names(numbering, codes, threads));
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
  define_parser(module, "parse_edges", &scan_parse_edges);
  py::class_<scan::NameNumbering> names(module, "NameNumbering", py::module_local());
  define_parser<scan::NameNumbering&>(names, "add", &scan_add_names);
  names.def(py::init<>())
      .def("finish", &finished_names<scan::NameNumbering>, "codes"_a.noconvert(), "threads"_a)
      .def("__len__", &scan::NameNumbering::size);
  py::class_<scan::IdNumbering>(module, "IdNumbering", py::module_local())
      .def(py::init<int>(), "threads"_a)
      .def("add", &scan_add_ids, "ids"_a, "threads"_a)
      .def("finish", &scan_finish_ids, "codes"_a.noconvert(), "threads"_a)
      .def("__len__", &scan::IdNumbering::size);
  module.def("renumber", &scan_renumber, "ids"_a, "threads"_a);
}

}  // namespace hopdist::bindings
