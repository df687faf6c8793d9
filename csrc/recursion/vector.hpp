// Vectors of doubles as wide as the instruction set allows, with the two functions that we need.
#pragma once

#include <cstddef>
#include <cstdint>

#ifdef __SSE2__
#include <immintrin.h>
#endif

#include "runtime/dispatch.hpp"

#define HOPDIST_INLINE static inline __attribute__((always_inline))

namespace hopdist::HOPDIST_ISA {

typedef double Vec __attribute__((vector_size(HOPDIST_VECTOR_BYTES), may_alias));
typedef std::int64_t Bits __attribute__((vector_size(HOPDIST_VECTOR_BYTES)));
typedef std::uint64_t Words __attribute__((vector_size(HOPDIST_VECTOR_BYTES)));
constexpr int width = HOPDIST_VECTOR_BYTES / sizeof(double);

HOPDIST_INLINE Vec load(const double* from) { return *reinterpret_cast<const Vec*>(from); }
HOPDIST_INLINE void store(double* to, Vec value) { *reinterpret_cast<Vec*>(to) = value; }
HOPDIST_INLINE Vec splat(double value) { return value - Vec{}; }
HOPDIST_INLINE Vec larger(Vec a, Vec b) { return a > b ? a : b; }
HOPDIST_INLINE Vec smaller(Vec a, Vec b) { return a < b ? a : b; }
HOPDIST_INLINE Vec magnitude(Vec value) { return (Vec)((Bits)value & INT64_MAX); }

HOPDIST_INLINE bool any_above(Vec values, double bound) {
#if defined(__AVX512F__)
  return _mm512_cmp_pd_mask(values, splat(bound), _CMP_GT_OQ) != 0;
#elif defined(__AVX2__)
  return _mm256_movemask_pd((Vec)(values > bound)) != 0;
#else
  return values[0] > bound || values[1] > bound;
#endif
}

HOPDIST_INLINE double largest(Vec values) {
  double peak = values[0];
  for (int lane = 1; lane < width; ++lane) peak = values[lane] > peak ? values[lane] : peak;
  return peak;
}

constexpr double ln2_high = 0x1.62e42fee00000p-1, ln2_low = 0x1.a39ef35793c76p-33;

// Adding this leaves a small integer in the low bits of a double.
constexpr double integer_shift = 0x1.8p52;

// 1 - exp(-x) and exp(-x) for x >= 0, each to full relative precision.
HOPDIST_INLINE void hit_and_miss(Vec x, Vec& hit, Vec& miss) {
  const Vec bounded = smaller(x, splat(708.0));
  const Vec shifted = integer_shift - bounded * 1.4426950408889634;
  const Vec halvings = shifted - integer_shift;
  const Vec r = (-bounded - halvings * ln2_high) - halvings * ln2_low;
  Vec sum = splat(1.0);
#pragma GCC unroll 12
  for (int term = 13; term > 1; --term) sum = 1.0 + (r * (1.0 / term)) * sum;
  const Vec scale = (Vec)(((Words)shifted + 1023) << 52);
  const Vec rest = scale * (r * sum);
  hit = (1.0 - scale) - rest;
  miss = x < 708.0 ? scale + rest : Vec{};
}

// -log(1 - y) for y in [0, 1]. At 1 it is huge but finite, so that a count of 0 cancels it.
HOPDIST_INLINE Vec hazard_of(Vec y) {
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd, one = 0x3ff0000000000000;
  const Vec u = 1.0 - y;
  const Words moved = (Words)u + (one - root_half);
  const Vec exponent = (Vec)((moved >> 52) + (Words)splat(integer_shift)) - (integer_shift + 1023);
  const Vec mantissa = (Vec)((moved & ((1ull << 52) - 1)) + root_half);
  const Vec drop = exponent == 0.0 ? y : 1.0 - mantissa;
  const Vec s = drop / (2.0 - drop), square = s * s;
  Vec sum = splat(2.0 / 21);
#pragma GCC unroll 10
  for (int odd = 19; odd > 0; odd -= 2) sum = 2.0 / odd + square * sum;
  return u > 0.0 ? s * sum - exponent * (ln2_high + ln2_low) : splat(1e250);
}

}  // namespace hopdist::HOPDIST_ISA
