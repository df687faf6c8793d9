#include "bindings/common.hpp"

namespace hopdist::bindings {

void register_search(py::module_) {}

}  // namespace hopdist::bindings
