#include "bindings/common.hpp"

namespace hopdist::bindings {

void register_recursion(py::module_) {}

}  // namespace hopdist::bindings
