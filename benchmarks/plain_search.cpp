// A bit-parallel search of 512 sources at a time with none of hopdist's shortcuts, as a baseline.
// Each step pulls into every node that some source has yet to reach.
#include <algorithm>
#include <cstdint>
#include <vector>

// A vector that is wider than the processor's would be kept in memory, and be several times slower.
#if defined(__AVX512F__)
constexpr int words = 8;
#elif defined(__AVX2__)
constexpr int words = 4;
#else
constexpr int words = 2;
#endif
typedef std::uint64_t Vector __attribute__((vector_size(8 * words)));

struct alignas(64) Lanes {
  Vector parts[8 / words];
};

static int count_bits(const Lanes& lanes) {
  int bits = 0;
  for (int word = 0; word < 8; ++word)
    bits += __builtin_popcountll(lanes.parts[word / words][word % words]);
  return bits;
}

// Adds the pairs at each length, of an undirected graph, for the batch that starts at `first`.
extern "C" void search_batch(int n, const std::int64_t* indptr, const std::int32_t* indices,
                             int first, std::int64_t* counts) {
  const int sources = std::min(512, n - first);
  std::vector<Lanes> seen(n), next(n);
  std::vector<int> reached(n);
  for (int lane = 0; lane < sources; ++lane) {
    seen[first + lane].parts[lane / 64 / words][lane / 64 % words] = std::uint64_t{1} << lane % 64;
    reached[first + lane] = 1;
  }
  for (std::int64_t length = 1, found = 1; found > 0; ++length) {
    found = 0;
    for (int node = 0; node < n; ++node) {
      Lanes lanes;
      for (int i = 0; i < 8 / words; ++i) lanes.parts[i] = seen[node].parts[i];
      if (reached[node] < sources) {
        for (auto at = indptr[node]; at < indptr[node + 1]; ++at) {
          for (int i = 0; i < 8 / words; ++i) lanes.parts[i] |= seen[indices[at]].parts[i];
        }
        const int now = count_bits(lanes);
        found += now - reached[node];
        reached[node] = now;
      }
      for (int i = 0; i < 8 / words; ++i) next[node].parts[i] = lanes.parts[i];
    }
    counts[length] += found;
    seen.swap(next);
  }
}
