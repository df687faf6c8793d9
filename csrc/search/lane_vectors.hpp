// Lanes in vector registers, for kernel files alone. Everything here has internal linkage.
//
// New lanes are counted with carry-save adders (Harley and Seal's method): sixteen bitsets are
// reduced to one of weight sixteen by fifteen adders of two instructions each, and bits are
// counted only once a length, on the few planes of the result.
#pragma once

#ifdef __AVX2__
#include <immintrin.h>
#endif

#include "search/kernels.hpp"

namespace hopdist::search::HOPDIST_ISA {
namespace {

using std::int32_t;
using std::int64_t;
using std::uint64_t;

using Vector = long long __attribute__((vector_size(HOPDIST_VECTOR_BYTES), may_alias));
constexpr int parts = sizeof(Lanes) / sizeof(Vector);

const Vector* vectors(const Lanes& lanes) { return reinterpret_cast<const Vector*>(&lanes); }
Vector* vectors(Lanes& lanes) { return reinterpret_cast<Vector*>(&lanes); }

// A byte that is nonzero if the vector is.
std::uint8_t any(Vector v) {
#if defined(__AVX512F__)
  return _mm512_test_epi64_mask(v, v);
#elif defined(__AVX2__)
  return !_mm256_testz_si256(v, v);
#else
  return (v[0] | v[1]) != 0;
#endif
}

// Lanes, held in registers.
struct Set {
  Vector part[parts];

  explicit Set(const Lanes& lanes) {
#pragma GCC unroll 4
    for (int p = 0; p < parts; ++p) part[p] = vectors(lanes)[p];
  }
  void store(Lanes& lanes) const {
#pragma GCC unroll 4
    for (int p = 0; p < parts; ++p) vectors(lanes)[p] = part[p];
  }
  void add(const Set& other) {
    for (int p = 0; p < parts; ++p) part[p] |= other.part[p];
  }
  void add(const Lanes& lanes) { add(Set(lanes)); }

  Set without(Set other) const {
    for (int p = 0; p < parts; ++p) other.part[p] = part[p] & ~other.part[p];
    return other;
  }

  // Whether some lane is neither here nor in `other`.
  std::uint8_t lacks(const Set& other) const {
    Vector missing{};
    for (int p = 0; p < parts; ++p) missing |= ~(part[p] | other.part[p]);
    return any(missing);
  }

  // Adds the lanes that are in `now` but not in `old`, and tells whether there are any.
  std::uint8_t add_difference(const Set& now, const Set& old) {
    Vector all{};
    for (int p = 0; p < parts; ++p) {
      all |= now.part[p] ^ old.part[p];
      part[p] |= now.part[p] ^ old.part[p];
    }
    return any(all);
  }
};

int bit_width(int64_t number) { return number ? 64 - __builtin_clzll(number) : 0; }

// A full adder in each lane: adds a and b to `sum`, and returns the carry.
Vector add(Vector& sum, Vector a, Vector b) {
#ifdef __AVX512F__
  const Vector carry = _mm512_ternarylogic_epi64(sum, a, b, 0xe8);
  sum = _mm512_ternarylogic_epi64(sum, a, b, 0x96);
#else
  const Vector carry = (sum & a) | ((sum ^ a) & b);
  sum ^= a ^ b;
#endif
  return carry;
}

// Adds 2^Level bitsets to the planes `low`, and returns the carry out of the last.
template <int Level, class Gains>
[[gnu::always_inline]] inline Vector add_many(Vector* low, const Gains& gains, int64_t first) {
  if constexpr (Level == 0) {
    return gains(first);
  } else {
    const Vector a = add_many<Level - 1>(low, gains, first);
    const Vector b = add_many<Level - 1>(low, gains, first + (1 << (Level - 1)));
    return add(low[Level - 1], a, b);
  }
}

// Adds `count` bitsets from `first` on, in whole groups of 2^Level. gains(i, p) is part p of one.
template <int Level, class Gains>
void count_groups(Gains gains, int64_t first, int64_t count, Lanes* planes, int depth) {
  for (int p = 0; p < parts; ++p) {
    const auto own = [=](int64_t i) { return gains(i, p); };
    Vector low[Level + 1];
    for (int plane = 0; plane < Level; ++plane) low[plane] = vectors(planes[plane])[p];
    for (int64_t at = first; at < first + count; at += 1 << Level) {
      Vector carry = add_many<Level>(low, own, at);
      for (int plane = Level; plane < depth; ++plane) {
        const Vector old = vectors(planes[plane])[p];
        vectors(planes[plane])[p] = old ^ carry;
        carry &= old;
      }
    }
    for (int plane = 0; plane < Level; ++plane) vectors(planes[plane])[p] = low[plane];
  }
}

// Lets a counter's numbers grow by so much, and returns how many planes are then in use.
int make_room(Counter& counter, int64_t growth) {
  const int used = bit_width(counter.bound), depth = bit_width(counter.bound += growth);
  for (int plane = used; plane < depth; ++plane) counter.planes[plane] = Lanes{};
  return depth;
}

}  // namespace
}  // namespace hopdist::search::HOPDIST_ISA
