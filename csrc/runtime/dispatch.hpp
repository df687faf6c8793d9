// Run-time choice of the instruction set.
//
// CMake's hopdist_kernels() compiles a kernel file once for each instruction set, with
// HOPDIST_ISA naming its namespace. The file defines one table of function pointers there and
// gives everything else internal linkage. It uses no standard container and no inline function
// with external linkage: the linker could hand an AVX copy of one to a baseline caller.
#pragma once

namespace hopdist {

enum class Isa { baseline, avx2, avx512 };

// The widest set that both this build and this CPU have. Each set includes those before it.
Isa best_isa();
Isa active_isa();
void set_active_isa(Isa isa);

}  // namespace hopdist

#define HOPDIST_DECLARE_KERNELS(Table, name) \
  namespace baseline {                       \
  extern const Table name;                   \
  }                                          \
  namespace avx2 {                           \
  extern const Table name;                   \
  }                                          \
  namespace avx512 {                         \
  extern const Table name;                   \
  }

#ifdef HOPDIST_X86
#define HOPDIST_ACTIVE_KERNELS(name)                                \
  (::hopdist::active_isa() == ::hopdist::Isa::avx512 ? avx512::name \
   : ::hopdist::active_isa() == ::hopdist::Isa::avx2 ? avx2::name   \
                                                     : baseline::name)
#else
#define HOPDIST_ACTIVE_KERNELS(name) (baseline::name)
#endif

// The width of a vector register in the file being compiled.
#if defined(__AVX512F__)
#define HOPDIST_VECTOR_BYTES 64
#elif defined(__AVX2__)
#define HOPDIST_VECTOR_BYTES 32
#else
#define HOPDIST_VECTOR_BYTES 16
#endif
