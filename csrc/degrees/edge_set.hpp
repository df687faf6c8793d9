// A set of undirected edges: open addressing with linear probing, at most half full.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "runtime/buffer.hpp"

namespace hopdist::degrees {

class EdgeSet {
 public:
  // An edge is a loop if its nodes are `twins` apart.
  EdgeSet(std::int64_t capacity, std::int32_t twins) : twins_(twins) {
    while ((std::int64_t{1} << (64 - shift_)) < 2 * capacity + 4) --shift_;
    mask_ = ~std::size_t{0} >> shift_;
    keys_ = make_buffer<std::uint64_t>(mask_ + 1);
    std::fill_n(keys_.get(), mask_ + 1, empty);
  }

  // Adds an edge, unless it is a loop or is there already.
  bool insert(std::int32_t u, std::int32_t v) {
    if (is_loop(u, v)) return false;
    std::uint64_t& slot = keys_[find(key(u, v))];
    if (slot != empty) return false;
    slot = key(u, v);
    return true;
  }

  bool allows(std::int32_t u, std::int32_t v) const {
    return !is_loop(u, v) && keys_[find(key(u, v))] == empty;
  }

  // Later keys move back into the hole, so that no marker is left behind.
  void erase(std::int32_t u, std::int32_t v) {
    std::size_t hole = find(key(u, v));
    for (std::size_t i = (hole + 1) & mask_; keys_[i] != empty; i = (i + 1) & mask_) {
      if (((i - home(keys_[i])) & mask_) >= ((i - hole) & mask_)) keys_[hole] = keys_[i], hole = i;
    }
    keys_[hole] = empty;
  }

  void prefetch(std::int32_t u, std::int32_t v) const {
    __builtin_prefetch(&keys_[home(key(u, v))]);
  }

 private:
  static constexpr std::uint64_t empty = 0;  // The key of a loop.

  bool is_loop(std::int32_t u, std::int32_t v) const { return u == v || std::abs(u - v) == twins_; }

  static std::uint64_t key(std::int32_t u, std::int32_t v) {
    return static_cast<std::uint64_t>(std::min(u, v)) << 32 |
           static_cast<std::uint32_t>(std::max(u, v));
  }

  std::size_t home(std::uint64_t key) const {
    key *= 0x9e3779b97f4a7c15;
    return ((key ^ key >> 32) * 0xbf58476d1ce4e5b9) >> shift_;
  }

  std::size_t find(std::uint64_t key) const {
    std::size_t i = home(key);
    while (keys_[i] != empty && keys_[i] != key) i = (i + 1) & mask_;
    return i;
  }

  std::int32_t twins_;
  int shift_ = 63;
  std::size_t mask_;
  Buffer<std::uint64_t> keys_;
};

}  // namespace hopdist::degrees
