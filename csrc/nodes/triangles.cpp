// Triangles in O(m^1.5), by ordering the nodes by degree (Chiba and Nishizeki).
//
// Each edge is kept only at its end of lower degree, which leaves no row longer than sqrt(2m). A
// triangle is then found once, at its first node, as an edge between two nodes of that node's row.
#include "nodes/triangles.hpp"

#include <vector>

#include "search/pacer.hpp"

namespace hopdist::nodes {

using std::int32_t;
using std::int64_t;

int64_t count_triangles(Job& job, Csr graph) {
  const auto rank = [&](int32_t node) {
    return (graph.indptr[node + 1] - graph.indptr[node]) << 31 | node;
  };
  std::vector<int64_t> starts(static_cast<std::size_t>(graph.n) + 1);
  std::vector<int32_t> later(graph.indptr[graph.n]);
  search::Pacer ordering(job);
  for (int32_t node = 0; node < graph.n; ++node) {
    int64_t size = starts[node];
    const int64_t own = rank(node);
    for (const int32_t other : ordering.row(graph, node)) {
      later[size] = other;
      size += rank(other) > own;
    }
    starts[node + 1] = size;
  }
  const Csr forward{graph.n, starts.data(), later.data()};

  constexpr int64_t block = 1024;
  std::vector<std::vector<std::uint8_t>> marks(job.threads());
  std::atomic<int64_t> total{0};
  parallel_for(job, (graph.n + block - 1) / block, [&](int64_t item, int thread) {
    marks[thread].resize(graph.n);
    std::uint8_t* const marked = marks[thread].data();
    search::Pacer pacer(job);
    int64_t found = 0;
    for (int64_t node = item * block; node < std::min<int64_t>((item + 1) * block, graph.n);
         ++node) {
      const auto row = pacer.row(forward, static_cast<int32_t>(node));
      for (const int32_t second : row) marked[second] = 1;
      for (const int32_t second : row) {
        for (const int32_t third : pacer.row(forward, second)) found += marked[third];
      }
      for (const int32_t second : row) marked[second] = 0;
    }
    total += found;
  });
  return total;
}

}  // namespace hopdist::nodes
