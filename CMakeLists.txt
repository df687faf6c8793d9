cmake_minimum_required(VERSION 3.18...4.0)
project(hopdist LANGUAGES CXX)

option(HOPDIST_OPENMP "Use OpenMP where the compiler has it" ON)
option(HOPDIST_WERROR "Treat compiler warnings as errors" OFF)
option(HOPDIST_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
# Link-time optimisation could move AVX code into callers that must run anywhere.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

add_library(hopdist_options INTERFACE)
target_include_directories(hopdist_options INTERFACE csrc)
target_compile_options(hopdist_options INTERFACE -Wall -Wextra -Wshadow -Wno-psabi -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  # Hot loops combine conditions with & and | on purpose, to avoid branches.
  target_compile_options(hopdist_options INTERFACE
    -Wno-unknown-warning-option -Wno-bitwise-instead-of-logical)
endif()
target_link_libraries(hopdist_options INTERFACE Threads::Threads)
if(HOPDIST_WERROR)
  target_compile_options(hopdist_options INTERFACE -Werror)
endif()
if(HOPDIST_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(hopdist_options INTERFACE ${sanitizers} -O1 -g1 -fno-omit-frame-pointer)
  target_link_options(hopdist_options INTERFACE ${sanitizers})
endif()
if(HOPDIST_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    target_link_libraries(hopdist_options INTERFACE OpenMP::OpenMP_CXX)
  endif()
endif()

set(instruction_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$"
   AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND instruction_sets avx2 avx512)
  target_compile_definitions(hopdist_options INTERFACE HOPDIST_X86)
endif()
# csrc/runtime/dispatch.cpp tests the CPU for each of these features.
set(flags_avx2 -mavx2 -mfma -mpopcnt -mbmi -mbmi2)
set(flags_avx512 ${flags_avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl)

pybind11_add_module(_core MODULE NO_EXTRAS csrc/bindings/module.cpp csrc/runtime/dispatch.cpp)
target_link_libraries(_core PRIVATE hopdist_options)

# Compiles the given sources once for each instruction set.
function(hopdist_kernels name)
  foreach(isa IN LISTS instruction_sets)
    add_library(${name}_${isa} OBJECT ${ARGN})
    target_compile_definitions(${name}_${isa} PRIVATE HOPDIST_ISA=${isa})
    target_compile_options(${name}_${isa} PRIVATE ${flags_${isa}} -ffp-contract=fast)
    target_link_libraries(${name}_${isa} PRIVATE hopdist_options)
    target_sources(_core PRIVATE $<TARGET_OBJECTS:${name}_${isa}>)
  endforeach()
endfunction()

foreach(part graph recursion search nodes sampling thinning chain degrees scan)
  target_sources(_core PRIVATE csrc/bindings/${part}.cpp)
  set_source_files_properties(csrc/bindings/${part}.cpp PROPERTIES UNITY_GROUP bindings)
  add_subdirectory(csrc/${part})
endforeach()
# As one unit, the bindings compile pybind11 once.
set_source_files_properties(csrc/bindings/module.cpp PROPERTIES UNITY_GROUP bindings)
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

install(TARGETS _core DESTINATION hopdist)
