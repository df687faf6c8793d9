// The extension's entry point: the runtime's settings, and one submodule for each part.
#include "bindings/common.hpp"
#include "runtime/dispatch.hpp"

namespace {

// The limit that threadpoolctl or omp_set_num_threads has put on this thread, or 0.
int openmp_limit() {
#ifdef _OPENMP
  static const int initial = [] {
    try {  // A fresh thread sees the process's default.
      return std::async(std::launch::async, omp_get_max_threads).get();
    } catch (const std::system_error&) {
      return omp_get_max_threads();
    }
  }();
  const int current = omp_get_max_threads();
  return current == initial ? 0 : current;
#else
  return 0;
#endif
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  using namespace hopdist;
  using namespace hopdist::bindings;

#ifdef _OPENMP
  module.attr("has_openmp") = true;
#else
  module.attr("has_openmp") = false;
#endif
  module.def("openmp_limit", &openmp_limit);
  module.def("best_isa", [] { return static_cast<int>(best_isa()); });
  module.def("active_isa", [] { return static_cast<int>(active_isa()); });
  module.def("set_active_isa", [](int isa) { set_active_isa(static_cast<Isa>(isa)); });

  register_graph(module.def_submodule("graph"));
  register_recursion(module.def_submodule("recursion"));
  register_search(module.def_submodule("search"));
  register_nodes(module.def_submodule("nodes"));
  register_sampling(module.def_submodule("sampling"));
  register_thinning(module.def_submodule("thinning"));
  register_chain(module.def_submodule("chain"));
  register_degrees(module.def_submodule("degrees"));
  register_scan(module.def_submodule("scan"));
}
