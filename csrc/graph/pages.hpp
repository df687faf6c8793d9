// Giving memory up before it is freed, or in case the allocator would keep it.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>

namespace hopdist {

// Hands the system every whole page in a range, whose contents are then lost.
inline void discard(const void* begin, const void* end) {
  static const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  const std::uintptr_t first = (reinterpret_cast<std::uintptr_t>(begin) + page - 1) & -page;
  const std::uintptr_t last = reinterpret_cast<std::uintptr_t>(end) & -page;
  if (first < last) madvise(reinterpret_cast<void*>(first), last - first, MADV_DONTNEED);
}

}  // namespace hopdist
