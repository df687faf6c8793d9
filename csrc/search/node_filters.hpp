// Filtering lists of nodes without a branch, for kernel files alone.
//
// The output may overlap the input from below, and any of its first `count` places may be written.
#pragma once

#include "search/lane_vectors.hpp"

namespace hopdist::search::HOPDIST_ISA {
namespace {

#ifdef __AVX512F__

// Lists the nodes for which test(i, sixteen nodes from the i-th, those that exist) has a bit.
template <class Test>
int compress(const int32_t* nodes, int count, int32_t* out, Test test) {
  int size = 0;
  for (int i = 0; i < count; i += 16) {
    const auto exist = static_cast<__mmask16>(_bzhi_u32(~0u, count - i));
    const __m512i some = _mm512_maskz_loadu_epi32(exist, nodes + i);
    const __mmask16 chosen = test(i, some, exist);
    _mm512_mask_storeu_epi32(out + size, exist, _mm512_maskz_compress_epi32(chosen, some));
    size += __builtin_popcount(chosen);
  }
  return size;
}

// Lists the nodes whose byte is nonzero, or else the others, and returns how many there are.
int select(const int32_t* nodes, const std::uint8_t* bytes, bool nonzero, int count, int32_t* out) {
  return compress(nodes, count, out, [=](int i, __m512i, __mmask16 exist) -> __mmask16 {
    const __m128i some = _mm_maskz_loadu_epi8(exist, bytes + i);
    return _mm_test_epi8_mask(some, some) ^ (nonzero ? 0 : exist);
  });
}

int between(const int32_t* nodes, int count, int32_t low, int32_t high, int32_t* out) {
  return compress(nodes, count, out, [=](int, __m512i some, __mmask16 exist) {
    const __mmask16 above = _mm512_mask_cmpge_epi32_mask(exist, some, _mm512_set1_epi32(low));
    return _mm512_mask_cmplt_epi32_mask(above, some, _mm512_set1_epi32(high));
  });
}

#else

#ifdef __AVX2__

// For each choice among eight places, those that are chosen, one in each byte.
struct Choices {
  constexpr Choices() : places() {
    for (int choice = 0; choice < 256; ++choice) {
      for (int place = 8; place-- > 0;) {
        if (choice >> place & 1) places[choice] = places[choice] << 8 | place;
      }
    }
  }
  uint64_t places[256];
};
constexpr Choices choices;

#endif

// Lists the nodes that pass test(i, node). With AVX2, test_eight(i, nodes) has a bit for each.
template <class Test, class TestEight>
int compress(const int32_t* nodes, int count, int32_t* out, Test test,
             [[maybe_unused]] TestEight test_eight) {
  int64_t size = 0, i = 0;
#ifdef __AVX2__
  for (; i + 8 <= count; i += 8) {
    const __m256i some = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(nodes + i));
    const unsigned chosen = test_eight(i, some);
    const __m256i places = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(choices.places[chosen]));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + size),
                        _mm256_permutevar8x32_epi32(some, places));
    size += __builtin_popcount(chosen);
  }
#endif
#pragma GCC unroll 4
  for (; i < count; ++i) {
    const int32_t node = nodes[i];
    out[size] = node;
    size += test(i, node);
  }
  return static_cast<int>(size);
}

// Here each byte is 0 or 1.
int select(const int32_t* nodes, const std::uint8_t* bytes, bool nonzero, int count, int32_t* out) {
  const auto eight = [=](int64_t i, auto) {
    uint64_t word;
    __builtin_memcpy(&word, bytes + i, sizeof word);
    return (word * 0x0102040810204080 >> 56) ^ (nonzero ? 0 : 255);  // Gathers each low bit.
  };
  const auto one = [=](int64_t i, int32_t) { return bytes[i] ^ !nonzero; };
  return compress(nodes, count, out, one, eight);
}

int between(const int32_t* nodes, int count, int32_t low, int32_t high, int32_t* out) {
#ifdef __AVX2__
  const auto eight = [=](int64_t, __m256i some) {
    const __m256i inside = _mm256_andnot_si256(_mm256_cmpgt_epi32(_mm256_set1_epi32(low), some),
                                               _mm256_cmpgt_epi32(_mm256_set1_epi32(high), some));
    return _mm256_movemask_ps(_mm256_castsi256_ps(inside));
  };
#else
  const auto eight = nullptr;
#endif
  const auto one = [=](int64_t, int32_t node) {
    return static_cast<std::uint32_t>(node - low) < static_cast<std::uint32_t>(high - low);
  };
  return compress(nodes, count, out, one, eight);
}

#endif

}  // namespace
}  // namespace hopdist::search::HOPDIST_ISA
