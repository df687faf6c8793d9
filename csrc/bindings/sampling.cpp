#include "bindings/common.hpp"

namespace hopdist::bindings {

void register_sampling(py::module_) {}

}  // namespace hopdist::bindings
