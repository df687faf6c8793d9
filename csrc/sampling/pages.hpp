// Buffers that are written once, where page faults would cost more than the writing.
#pragma once

#include <cstdint>

#include "runtime/buffer.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace hopdist::sampling {

// Like make_buffer(), but a large one asks for huge pages, as NumPy's arrays do.
template <class T>
Buffer<T> make_paged_buffer(std::size_t count) {
  Buffer<T> buffer = make_buffer<T>(count);
#ifdef MADV_HUGEPAGE
  constexpr std::uintptr_t huge = 2 << 20;
  const auto start = reinterpret_cast<std::uintptr_t>(buffer.get());
  const std::uintptr_t first = (start + huge - 1) & -huge,
                       end = (start + count * sizeof(T)) & -huge;
  if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
  return buffer;
}

}  // namespace hopdist::sampling
