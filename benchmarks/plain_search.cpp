// A bit-parallel search of 512 sources at a time with none of hopdist's shortcuts, as a baseline.
// Each step pulls into every node that some source has yet to reach.
#include <algorithm>
#include <cstdint>
#include <vector>

typedef std::uint64_t Lanes __attribute__((vector_size(64)));

static int count_bits(const Lanes& lanes) {
  int bits = 0;
  for (int word = 0; word < 8; ++word) bits += __builtin_popcountll(lanes[word]);
  return bits;
}

// Adds the pairs at each length, of an undirected graph, for the batch that starts at `first`.
extern "C" void search_batch(int n, const std::int64_t* indptr, const std::int32_t* indices,
                             int first, std::int64_t* counts) {
  const int sources = std::min(512, n - first);
  std::vector<Lanes> seen(n), next(n);
  std::vector<int> reached(n);
  for (int lane = 0; lane < sources; ++lane) {
    seen[first + lane][lane / 64] = std::uint64_t{1} << lane % 64;
    reached[first + lane] = 1;
  }
  for (std::int64_t length = 1, found = 1; found > 0; ++length) {
    found = 0;
    for (int node = 0; node < n; ++node) {
      Lanes lanes = seen[node];
      if (reached[node] < sources) {
        for (auto at = indptr[node]; at < indptr[node + 1]; ++at) lanes |= seen[indices[at]];
        const int now = count_bits(lanes);
        found += now - reached[node];
        reached[node] = now;
      }
      next[node] = lanes;
    }
    counts[length] += found;
    seen.swap(next);
  }
}
