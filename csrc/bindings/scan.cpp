#include "bindings/common.hpp"

namespace hopdist::bindings {

void register_scan(py::module_) {}

}  // namespace hopdist::bindings
