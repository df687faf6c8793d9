// Uninitialised storage, aligned for the widest vectors. A large buffer asks for huge pages, as
// NumPy's arrays do, since page faults would cost more than writing it once.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

namespace hopdist {

struct AlignedDelete {
  void operator()(void* data) const { ::operator delete(data, std::align_val_t{64}); }
};

template <class T>
using Buffer = std::unique_ptr<T[], AlignedDelete>;

template <class T>
Buffer<T> make_buffer(std::size_t count) {
  if (count > static_cast<std::size_t>(-1) / 2 / sizeof(T)) throw std::bad_alloc();
  void* data = ::operator new(count * sizeof(T), std::align_val_t{64});
#ifdef MADV_HUGEPAGE
  constexpr std::uintptr_t huge = 2 << 20;
  const auto start = reinterpret_cast<std::uintptr_t>(data);
  const std::uintptr_t first = (start + huge - 1) & -huge,
                       end = (start + count * sizeof(T)) & -huge;
  if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
  return Buffer<T>(static_cast<T*>(data));
}

}  // namespace hopdist
