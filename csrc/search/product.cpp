// Short or sparse factors are multiplied term by term, and others by a number-theoretic transform:
// a Fourier transform modulo one prime, which is larger than any count of pairs. Nothing is
// rounded.
#include "search/product.hpp"

#include <vector>

namespace hopdist::search {
namespace {

using std::int64_t;
using std::uint64_t;
using Wide = __uint128_t;

constexpr uint64_t prime = (uint64_t{29} << 57) + 1, generator = 3;
constexpr uint64_t inverse = 2 - prime;  // Of the prime, modulo 2^64.

// a b / 2^64 modulo the prime (Montgomery), for a below twice the prime.
uint64_t times(uint64_t a, uint64_t b) {
  const Wide product = Wide{a} * b;
  const auto high = static_cast<uint64_t>(product >> 64);
  const auto excess =
      static_cast<uint64_t>(Wide{static_cast<uint64_t>(product) * inverse} * prime >> 64);
  return std::min(high - excess, high - excess + prime);
}

uint64_t reduced(uint64_t a) { return std::min(a, a - prime); }

// a 2^64, the form that times() keeps.
uint64_t scaled(uint64_t a) { return static_cast<uint64_t>((Wide{a} << 64) % prime); }

uint64_t power(uint64_t base, uint64_t exponent) {
  uint64_t result = scaled(1);
  for (; exponent > 0; exponent /= 2, base = times(base, base)) {
    if (exponent % 2) result = times(result, base);
  }
  return result;
}

// For each power of two h below `size`, the first h powers of a 2h-th root of 1, from index h on.
std::vector<uint64_t> roots_of_one(int64_t size) {
  std::vector<uint64_t> roots(size, scaled(1));
  for (int64_t half = 2; half < size; half *= 2) {
    const uint64_t root = power(scaled(generator), (prime - 1) / (2 * half));
    for (int64_t i = half; i < 2 * half; ++i) {
      roots[i] = i % 2 ? times(roots[i / 2], root) : roots[i / 2];
    }
  }
  return roots;
}

// Forwards it leaves the values in bit-reversed order. Backwards it takes them so, and leaves
// `size` times coefficient k at index -k modulo `size`.
template <bool Forwards>
void transform(Pacer& pacer, uint64_t* values, int64_t size, const uint64_t* roots) {
  for (int64_t level = 1; level < size; level *= 2) {
    const int64_t half = Forwards ? size / 2 / level : level;
    for (uint64_t* low = values; low < values + size; low += 2 * half) {
      for (int64_t i = 0; i < half; ++i) {
        const uint64_t a = low[i], root = roots[half + i];
        const uint64_t b = Forwards ? low[half + i] : times(low[half + i], root);
        low[i] = reduced(a + b);
        low[half + i] = Forwards ? times(a + prime - b, root) : reduced(a + prime - b);
      }
    }
    pacer.spend(size);
  }
}

int64_t nonzero_terms(Polynomial a) { return a.size - std::count(a.terms, a.terms + a.size, 0); }

}  // namespace

void add_product(Pacer& pacer, Polynomial a, Polynomial b, int64_t* sum) {
  const int64_t terms = a.size + b.size - 1;
  const int64_t by_a = nonzero_terms(a) * b.size, by_b = nonzero_terms(b) * a.size;
  int64_t size = 2, levels = 1;
  while (size < terms) size *= 2, ++levels;
  if (std::min(by_a, by_b) <= 10 * size * levels) {
    if (by_b < by_a) std::swap(a, b);
    for (int64_t i = 0; i < a.size; ++i) {
      const uint64_t factor = static_cast<std::uint32_t>(a.terms[i]);
      if (factor == 0) continue;
      for (int64_t j = 0; j < b.size; ++j)
        sum[i + j] += factor * static_cast<std::uint32_t>(b.terms[j]);
      pacer.spend(b.size);
    }
    return;
  }

  const std::vector<uint64_t> roots = roots_of_one(size);
  std::vector<uint64_t> first(size), second(size);
  std::copy_n(a.terms, a.size, first.begin());
  std::copy_n(b.terms, b.size, second.begin());
  transform<true>(pacer, first.data(), size, roots.data());
  transform<true>(pacer, second.data(), size, roots.data());
  for (int64_t i = 0; i < size; ++i) first[i] = times(first[i], second[i]);
  transform<false>(pacer, first.data(), size, roots.data());
  const uint64_t factor = scaled(scaled(prime - (prime - 1) / size));  // Divides by the size.
  for (int64_t k = 0; k < terms; ++k) sum[k] += times(first[-k & (size - 1)], factor);
}

}  // namespace hopdist::search
