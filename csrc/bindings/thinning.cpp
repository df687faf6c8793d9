#include "bindings/common.hpp"

namespace hopdist::bindings {

void register_thinning(py::module_) {}

}  // namespace hopdist::bindings
