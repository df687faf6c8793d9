// The widest instruction set that the CPU has, by the features that CMakeLists.txt compiles with.
#include "runtime/dispatch.hpp"

#include <atomic>
#include <stdexcept>

namespace hopdist {
namespace {

std::atomic<Isa>& active() {
  static std::atomic<Isa> isa{best_isa()};
  return isa;
}

}  // namespace

Isa best_isa() {
#ifdef HOPDIST_X86
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("popcnt") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2");
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  if (avx2) return avx512 ? Isa::avx512 : Isa::avx2;
#endif
  return Isa::baseline;
}

Isa active_isa() { return active().load(); }

void set_active_isa(Isa isa) {
  if (isa < Isa::baseline || isa > best_isa()) {
    throw std::invalid_argument("this machine lacks that instruction set");
  }
  active().store(isa);
}

}  // namespace hopdist
