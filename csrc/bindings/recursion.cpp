#include "recursion/recursion.hpp"

#include <numeric>
#include <optional>

#include "bindings/common.hpp"
#include "recursion/percolation.hpp"

namespace hopdist::bindings {
namespace {

using Doubles = Array<double>;

const double* sized(const Doubles& values, py::ssize_t size, const char* message) {
  require(values.size() == size, message);
  return values.data();
}

// An operator, with the arrays that it borrows.
struct BoundOperator {
  py::tuple arrays;
  std::unique_ptr<Operator> matrix;
};

OperatorOptions operator_options(const Doubles& counts, const Doubles& scale, bool closed,
                                 bool drawn, double precision) {
  require(counts.size() > 0 && counts.size() < 1 << 28, "the number of types is out of range");
  require(precision > 0 && precision < 0.01, "precision is out of range");
  return {static_cast<std::int32_t>(counts.size()),
          counts.data(),
          sized(scale, counts.size(), "scale must have an entry for each type"),
          closed,
          drawn,
          precision};
}

BoundOperator bind_dense(const Doubles& values, const Doubles& counts, const Doubles& scale,
                         bool closed, bool drawn, double precision, int threads) {
  const OperatorOptions options = operator_options(counts, scale, closed, drawn, precision);
  const double* data = sized(values, counts.size() * counts.size(), "values must be square");
  BoundOperator bound{py::make_tuple(values, counts, scale), nullptr};
  run_job(threads, py::none(),
          [&](Job& job) { bound.matrix = dense_operator(options, data, job); });
  return bound;
}

BoundOperator bind_sparse(const Array<std::int64_t>& indptr, const Array<std::int32_t>& indices,
                          const Doubles& values, const Doubles& counts, const Doubles& scale,
                          bool closed, bool drawn, double precision) {
  const OperatorOptions options = operator_options(counts, scale, closed, drawn, precision);
  const Csr pattern = checked_csr(indptr, indices);
  require(pattern.n == options.types, "indptr must have a row for each type");
  const double* data = sized(values, indices.size(), "values must match indices");
  BoundOperator bound{py::make_tuple(indptr, indices, values, counts, scale), nullptr};
  run_job(1, py::none(), [&](Job&) { bound.matrix = sparse_operator(options, pattern, data); });
  return bound;
}

BoundOperator bind_low_rank(const Doubles& left, const Doubles& right, bool hollow, int terms,
                            const Doubles& counts, const Doubles& scale, bool closed, bool drawn,
                            double precision) {
  const OperatorOptions options = operator_options(counts, scale, closed, drawn, precision);
  require(left.ndim() == 2 && left.shape(0) == options.types && left.shape(1) > 0 &&
              left.shape(1) < 1 << 20 && right.size() == left.size(),
          "each factor must have a row for each type");
  require(terms > 0 && terms <= 16, "terms is out of range");
  const int rank = static_cast<int>(left.shape(1));
  const double *left_data = left.data(), *right_data = right.data();
  BoundOperator bound{py::make_tuple(left, right, counts, scale), nullptr};
  run_job(1, py::none(), [&](Job&) {
    bound.matrix = low_rank_operator(options, rank, left_data, right_data, hollow, terms);
  });
  return bound;
}

// Lays the tiles side by side, below `blank` rows of zeros, and frees each as it goes.
Doubles join_tiles(std::vector<TileResult>& tiles, std::int64_t blank) {
  std::int64_t rows = 0, columns = 0;
  for (const TileResult& tile : tiles) {
    rows = std::max(rows, tile.rows);
    columns += tile.columns;
  }
  Doubles joined =
      py::module_::import("numpy").attr("zeros")(py::make_tuple(blank + rows, columns));
  double* corner = joined.mutable_data() + blank * columns;
  run_job(1, py::none(), [&](Job& job) {
    for (TileResult& tile : tiles) {
      job.check();
      const std::vector<double> mass = std::move(tile.mass);
      for (std::int64_t row = 0; row < tile.rows; ++row) {
        std::copy_n(mass.data() + row * tile.columns, tile.columns, corner + row * columns);
      }
      corner += tile.columns;
    }
  });
  return joined;
}

py::tuple predict_sources(const BoundOperator& bound, Output output,
                          const Array<std::int64_t>& sources, const Doubles& source_weights,
                          const Doubles& own_weights, const Array<std::int64_t>& targets,
                          const Doubles& target_weights, const std::optional<Doubles>& on_giant,
                          const std::optional<Doubles>& first, const BoundOperator* reversed,
                          bool per_node, std::int64_t max_length, double tolerance,
                          double max_bytes, int threads, const py::object& progress) {
  const std::int32_t types = bound.matrix->options.types;
  require_indices(sources, types, "a source is out of range");
  require_indices(targets, types, "a target is out of range");
  require(!reversed || (on_giant && !first && reversed->matrix->options.types == types &&
                        reversed->matrix->options.closed && bound.matrix->options.closed),
          "branching needs on_giant, and two closed operators of one size");
  const char* each_source = "an array must have an entry for each source";
  const char* each_type = "an array must have an entry for each type";
  const Prediction prediction{sources.size(),
                              sources.data(),
                              sized(source_weights, sources.size(), each_source),
                              sized(own_weights, sources.size(), each_source),
                              sized(target_weights, types, each_type),
                              targets.size(),
                              targets.data(),
                              on_giant ? sized(*on_giant, types, each_type) : nullptr,
                              first ? sized(*first, types, each_type) : nullptr,
                              per_node,
                              output,
                              max_length,
                              tolerance,
                              max_bytes,
                              reversed ? reversed->matrix.get() : nullptr};
  Predicted result;
  run_job(threads, progress, [&](Job& job) { result = predict(*bound.matrix, prediction, job); });
  return py::make_tuple(join_tiles(result.tiles, prediction.output != Output::moments),
                        to_array(std::move(result.rest)), to_array(std::move(result.converged)));
}

// Many small dense models, each pooled over its network. Arrays are [model][type].
// With `branching`, every scale must be 1.
py::tuple predict_models(const Doubles& values, const Doubles& counts, const Doubles& scale,
                         const Doubles& on_giant, const Doubles& source_weights,
                         const Doubles& own_weights, bool branching, bool closed, bool drawn,
                         double precision, std::int64_t max_length, double tolerance, int threads) {
  require(counts.ndim() == 2 && counts.shape(1) > 0 && counts.shape(1) < 1 << 12,
          "counts must have a row for each model");
  const std::int64_t models = counts.shape(0);
  const auto types = static_cast<std::int32_t>(counts.shape(1));
  const auto rows = [&](const Doubles& array, std::int64_t width) {
    const double* data = sized(array, models * width, "an array must have a row for each model");
    return [=](std::int64_t model) { return data + model * width; };
  };
  const auto matrix_of = rows(values, types * types), counts_of = rows(counts, types),
             scale_of = rows(scale, types), on_of = rows(on_giant, types),
             weights_of = rows(source_weights, types), own_of = rows(own_weights, types);
  std::vector<std::int64_t> sources(types);
  std::iota(sources.begin(), sources.end(), 0);
  std::vector<std::vector<double>> masses(models);
  std::vector<double> rest(models);
  std::vector<std::uint8_t> converged(models, 1);
  run_job(threads, py::none(), [&](Job& job) {
    parallel_for(job, models, [&](std::int64_t m, int) {
      if (!(*std::max_element(weights_of(m), weights_of(m) + types) > 0)) return;
      Job nested([&job] { job.check(); });
      const OperatorOptions options{types, counts_of(m), scale_of(m), closed || branching,
                                    drawn, precision};
      const auto matrix = dense_operator(options, matrix_of(m), nested);
      std::vector<double> turned(branching ? types * types : 0);
      for (std::size_t e = 0; e < turned.size(); ++e)
        turned[e] = matrix_of(m)[e % types * types + e / types];
      const auto reversed = branching ? dense_operator(options, turned.data(), nested) : nullptr;
      Predicted result = predict(
          *matrix,
          {types, sources.data(), weights_of(m), own_of(m), counts_of(m), 0, nullptr, on_of(m),
           nullptr, false, Output::network, max_length, tolerance, 1e18, reversed.get()},
          nested);
      masses[m] = std::move(result.tiles[0].mass);
      rest[m] = std::accumulate(result.rest.begin(), result.rest.end(), 0.0);
      converged[m] = *std::min_element(result.converged.begin(), result.converged.end());
    });
  });
  std::vector<double> mass;
  std::vector<std::int64_t> starts{0};
  for (const auto& part : masses) {
    mass.push_back(0);
    mass.insert(mass.end(), part.begin(), part.end());
    starts.push_back(static_cast<std::int64_t>(mass.size()));
  }
  return py::make_tuple(to_array(std::move(mass)), to_array(std::move(starts)),
                        to_array(std::move(rest)), to_array(std::move(converged)));
}

// Matrices are [model][row][column], and the result is [model][row].
Doubles percolate_models(const Doubles& matrices, int threads) {
  require(matrices.ndim() == 3 && matrices.shape(1) == matrices.shape(2),
          "matrices must be square");
  const py::ssize_t models = matrices.shape(0), size = matrices.shape(1);
  Doubles on({models, size});
  const double* in = matrices.data();
  double* out = on.mutable_data();
  run_job(threads, py::none(), [&](Job& job) {
    parallel_for(job, models, [&](std::int64_t m, int) {
      solve_percolation(size, in + m * size * size, out + m * size, job);
    });
  });
  return on;
}

}  // namespace

void register_recursion(py::module_ module) {
  static const py::handle too_large =
      py::exception<TooLarge>(module, "TooLarge", PyExc_MemoryError).release();
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const TooLarge& cause) {
      const py::object error = too_large(cause.what());
      error.attr("lengths") = cause.lengths;
      PyErr_SetObject(too_large.ptr(), error.ptr());
    }
  });
  py::enum_<Output>(module, "Output")
      .value("network", Output::network)
      .value("source", Output::source)
      .value("pair", Output::pair)
      .value("moments", Output::moments);
  py::class_<BoundOperator>(module, "Operator")
      .def("predict", &predict_sources, py::kw_only(), "output"_a, "sources"_a, "source_weights"_a,
           "own_weights"_a, "targets"_a, "target_weights"_a, "on_giant"_a, "first"_a, "reversed"_a,
           "per_node"_a, "max_length"_a, "tolerance"_a, "max_bytes"_a, "threads"_a, "progress"_a);
  module.def("dense", &bind_dense, "values"_a, py::kw_only(), "counts"_a, "scale"_a, "closed"_a,
             "drawn"_a, "precision"_a, "threads"_a);
  module.def("sparse", &bind_sparse, "indptr"_a, "indices"_a, "values"_a, py::kw_only(), "counts"_a,
             "scale"_a, "closed"_a, "drawn"_a, "precision"_a);
  module.def("low_rank", &bind_low_rank, "left"_a, "right"_a, py::kw_only(), "hollow"_a, "terms"_a,
             "counts"_a, "scale"_a, "closed"_a, "drawn"_a, "precision"_a);
  module.def("percolate_models", &percolate_models, "matrices"_a, "threads"_a);
  module.def("predict_models", &predict_models, "values"_a, py::kw_only(), "counts"_a, "scale"_a,
             "on_giant"_a, "source_weights"_a, "own_weights"_a, "branching"_a, "closed"_a,
             "drawn"_a, "precision"_a, "max_length"_a, "tolerance"_a, "threads"_a);
}

}  // namespace hopdist::bindings
