// What one core can do at best, for comparison with the recursion's kernels.
#include <cstdint>

typedef double Vec __attribute__((vector_size(VECTOR_BYTES)));
constexpr int line = 64 / VECTOR_BYTES;

// Makes 12 * rounds independent vector multiply-adds.
extern "C" double multiply_adds(std::int64_t rounds, double factor) {
  Vec sums[12], total{};
  for (int i = 0; i < 12; ++i) sums[i] = Vec{} + static_cast<double>(i);
  for (; rounds > 0; --rounds) {
#pragma GCC unroll 12
    for (Vec& sum : sums) sum = sum * factor + 1.0;
  }
  for (const Vec& sum : sums) total += sum;
  return total[0];
}

// Adds up whole cache lines in the given order, as a sparse product must.
extern "C" double gather_lines(const Vec* lines, const std::int32_t* order, std::int64_t count,
                               int rounds) {
  Vec sums[8] = {}, total{};
  for (; rounds > 0; --rounds) {
    for (std::int64_t e = 0; e + 8 <= count; e += 8) {
#pragma GCC unroll 8
      for (int i = 0; i < 8; ++i) {
        for (int v = 0; v < line; ++v) sums[i] += lines[order[e + i] * line + v];
      }
    }
  }
  for (const Vec& sum : sums) total += sum;
  return total[0];
}
