#include "bindings/common.hpp"

namespace hopdist::bindings {

void register_chain(py::module_) {}

}  // namespace hopdist::bindings
