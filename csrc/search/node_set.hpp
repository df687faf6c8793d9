// A set of nodes that threads fill together, and that costs only what it holds to list or empty.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

namespace hopdist::search {

// A bitmap, with a list of the blocks that hold a member.
class NodeSet {
 public:
  static constexpr std::int32_t block_size = 1024, block_words = block_size / 64;

  static std::int64_t blocks_for(std::int64_t n) { return (n + block_size - 1) / block_size; }

  void reset(std::int32_t n) {
    words_.assign(blocks_for(n) * block_words, 0);
    listed_.assign(blocks_for(n), 0);
    blocks_.resize(blocks_for(n));
    block_count_ = 0;
  }

  void clear() {
    for (std::int64_t i = 0; i < block_count_; ++i) {
      std::fill_n(&words_[std::int64_t{blocks_[i]} * block_words], block_words, 0);
      listed_[blocks_[i]] = 0;
    }
    block_count_ = 0;
  }

  // Any thread may add any node.
  void add(std::uint32_t node) {
    const std::uint64_t bit = std::uint64_t{1} << node % 64;
    if (__atomic_load_n(&words_[node / 64], __ATOMIC_RELAXED) & bit) return;
    __atomic_fetch_or(&words_[node / 64], bit, __ATOMIC_RELAXED);
    list(node / block_size);
  }

  // Adds some nodes of one block, to which no other thread is adding.
  void add_own(const std::int32_t* nodes, std::int64_t count) {
    for (std::int64_t i = 0; i < count; ++i) {
      const std::uint32_t node = nodes[i];
      words_[node / 64] |= std::uint64_t{1} << node % 64;
    }
    if (count > 0) list(nodes[0] / block_size);
  }

  std::int64_t block_count() const { return block_count_; }

  // Lists the members in the i-th block that has any, and returns how many there are.
  int members(std::int64_t i, std::int32_t* out) const {
    int count = 0;
    for (std::int32_t word = blocks_[i] * block_words; word < (blocks_[i] + 1) * block_words;
         ++word) {
      for (std::uint64_t bits = words_[word]; bits != 0; bits &= bits - 1) {
        out[count++] = 64 * word + __builtin_ctzll(bits);
      }
    }
    return count;
  }

  const std::uint64_t* bits() const { return words_.data(); }

 private:
  void list(std::int32_t block) {
    if (__atomic_load_n(&listed_[block], __ATOMIC_RELAXED)) return;
    if (__atomic_exchange_n(&listed_[block], 1, __ATOMIC_RELAXED)) return;
    blocks_[block_count_++] = block;
  }

  std::vector<std::uint64_t> words_;
  std::vector<std::uint8_t> listed_;
  std::vector<std::int32_t> blocks_;
  std::atomic<std::int64_t> block_count_{0};
};

}  // namespace hopdist::search
