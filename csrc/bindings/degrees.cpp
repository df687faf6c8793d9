#include "bindings/common.hpp"

namespace hopdist::bindings {

void register_degrees(py::module_) {}

}  // namespace hopdist::bindings
