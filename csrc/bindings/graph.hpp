// What the bindings that return a graph share.
#pragma once

#include "bindings/common.hpp"
#include "graph/builder.hpp"

namespace hopdist::bindings {

template <class T>
Array<T> buffer_to_array(Buffer<T> values, std::int64_t size) {
  const py::capsule owner(values.get(), [](void* data) { AlignedDelete()(data); });
  return Array<T>(static_cast<py::ssize_t>(size), values.release(), owner);
}

// Runs build(job), and returns the (indptr, indices) of its graph without copying them.
template <class Build>
py::tuple run_builder(int threads, Build&& build) {
  Rows graph;
  run_job(threads, py::none(), [&](Job& job) { graph = build(job); });
  const std::int64_t arcs = graph.indptr[graph.n];
  return py::make_tuple(buffer_to_array(std::move(graph.indptr), graph.n + std::int64_t{1}),
                        buffer_to_array(std::move(graph.indices), arcs));
}

inline std::int32_t checked_node_count(std::int64_t n) {
  require(n >= 0 && n < std::numeric_limits<std::int32_t>::max(), "the node count is out of range");
  return static_cast<std::int32_t>(n);
}

inline void require_within(const Array<double>& values, double low, double high,
                           const char* message) {
  const double* data = values.data();
  require(std::all_of(data, data + values.size(), [=](double x) { return low <= x && x <= high; }),
          message);
}

}  // namespace hopdist::bindings
