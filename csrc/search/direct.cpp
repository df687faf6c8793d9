// Searching a graph with no preparation, from sources that are too few to repay any.
//
// Sources share work only where they reach a node at nearly the same length. One search from a
// single source tells whether they will: in a small world, much of the graph lies in one layer.
#include "search/routes.hpp"
#include "search/shared_pass.hpp"

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;

// Layers of this many nodes are worth prefetching, and sharing among threads.
constexpr int32_t wide_layer = 2048;

bool is_shallow(Reach reach) { return reach.widest * 32 >= reach.nodes; }

// Whether the sources reach much of the graph, and in few steps.
bool is_small_world(Job& job, SingleSearch& single, const int32_t* sources, int64_t count,
                    int32_t n) {
  Reach largest;
  for (int64_t i = 0, reached = 0; i < count && reached < n / 4; ++i) {
    const Reach reach = single.probe(job, sources[i], n / 4);
    reached += reach.nodes;
    if (reach.nodes > largest.nodes) largest = reach;
  }
  return largest.nodes >= n / 32 && is_shallow(largest);
}

void search_one_by_one(Job& job, const Query& query, const Csr* reverse, const int32_t* sources,
                       int64_t count, int64_t team, Workspace::Parts& parts) {
  const bool forced = query.route == Route::one_by_one;
  const int32_t wide = forced ? 2 : wide_layer;
  SingleSearch& first = parts.workers[0].single;
  // Threads take a source each, unless some would be idle and the layers grow quickly.
  bool together = std::min(count, team) < job.threads();
  first.open(query.graph, reverse, wide);
  if (together && !forced) {
    together = query.graph.n >= large_graph &&
               first.probe(job, sources[0], 4 * wide_layer).widest >= wide_layer;
  }
  if (together) {
    first.run(job, query, sources, count, parts.ledgers[0]);
    return job.advance(count);
  }
  parallel_for_at_most(job, std::min(count, team), count, [&](int64_t item, int thread) {
    Job serial([&job] { job.check(); });
    SingleSearch& single = parts.workers[thread].single;
    single.open(query.graph, reverse, wide);
    single.run(serial, query, sources + item, 1, parts.ledgers[thread]);
    job.advance(1);
  });
}

}  // namespace

bool search_directly(Job& job, const Query& query, const int32_t* sources, int64_t count,
                     Workspace::Parts& parts) {
  const Csr graph = query.graph;
  const Footprint bytes(graph.n, graph.indptr[graph.n], query.directed, job.threads());
  const int64_t team = Footprint::threads_within(query.max_bytes, 0, bytes.single);
  const bool automatic = query.route == Route::automatic;
  // Searches that turn round are several times cheaper, but a directed graph would need reversing.
  const int64_t few = query.directed ? few_sources : 2 * few_sources;
  if (query.route == Route::one_by_one || (automatic && count <= few)) {
    search_one_by_one(job, query, query.directed ? nullptr : &graph, sources, count, team, parts);
    return true;
  }

  if (automatic) {
    SingleSearch single;
    single.open(graph, query.directed ? nullptr : &graph, wide_layer);
    if (!is_small_world(job, single, sources, count, graph.n)) {
      if (bytes.layout + std::max(bytes.own_pass, bytes.shared_pass) <= query.max_bytes) {
        return false;
      }
      single = {};
      search_one_by_one(job, query, nullptr, sources, count, team, parts);
      return true;
    }
  }
  const Rows reverse = query.directed ? reverse_of(job, graph) : Rows{};
  parts.targets.build(query);
  SharedPass pass(job, query, graph, query.directed ? reverse.view() : graph, parts.targets,
                  parts.ledgers);
  const int64_t size = divide_up(count, divide_up(count, lane_count));
  for (int64_t first = 0; first < count; first += size) {
    pass.run(sources + first, std::min(size, count - first), graph.n);
    job.advance(std::min(size, count - first));
  }
  return true;
}

}  // namespace hopdist::search
