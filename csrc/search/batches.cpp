// Searching a graph that is reduced and laid out once.
//
// Each thread takes whole batches of sources, groups of those left out, or chains. Where
// batches are too few for the threads, or their lanes would not fit, all take each batch together.
#include "search/routes.hpp"
#include "search/shared_pass.hpp"

namespace hopdist::search {
namespace {

using std::int64_t;

// Advances a job by `due` units in all, as so many items are done.
struct Progress {
  void complete(int64_t item) const { job.advance(due * (item + 1) / items - due * item / items); }

  Job& job;
  int64_t due, items;
};

void search_together(Job& job, const Query& query, Span batched, Progress progress,
                     Workspace::Parts& parts) {
  const Layout& layout = parts.layout;
  const Rows reverse = query.directed ? reverse_of(job, layout.out()) : Rows{};
  SharedPass pass(job, query, layout.out(), query.directed ? reverse.view() : layout.out(),
                  parts.targets, parts.ledgers);
  for (int64_t first = batched.begin, item = 0; first < batched.end; first += layout.batch_size) {
    const int64_t last = std::min(first + layout.batch_size, batched.end);
    const auto limit = layout.symmetric ? std::max<int64_t>(last, layout.relays) : layout.n;
    pass.run(&layout.sources[first], last - first, static_cast<std::int32_t>(limit));
    progress.complete(item++);
  }
}

}  // namespace

void search_in_batches(Job& job, const Query& query, Span share, int64_t units,
                       Workspace::Parts& parts) {
  const Csr graph = query.graph;
  const Footprint bytes(graph.n, graph.indptr[graph.n], query.directed, job.threads());
  const int64_t team = std::min<int64_t>(
      Footprint::threads_within(query.max_bytes, bytes.layout, bytes.own_pass), job.threads());
  Layout& layout = parts.layout;
  // Shares fit together only if they are cut alike, whatever threads each has.
  layout.build(job, query, share.size() == units ? static_cast<int>(team) : 1);
  parts.targets.build(query, layout);
  if (share.begin == 0) {
    int64_t length = 0;
    for (const int64_t pairs : layout.reduction.correction)
      parts.ledgers[0].add(length++, 0, pairs);
    length = 0;
    for (const int64_t pairs : layout.thin.tree_pairs) parts.ledgers[0].add(length++, 0, 2 * pairs);
  }

  const int64_t batch_size = layout.batch_size;
  // This share of a list of sources, cut between whole batches.
  const auto share_of = [&](const std::vector<std::int32_t>& sources) {
    const auto size = static_cast<int64_t>(sources.size());
    const auto cut = [&](int64_t unit) {
      return std::min(size, divide_up(size, batch_size) * unit / units * batch_size);
    };
    return Span{cut(share.begin), cut(share.end)};
  };
  const Span batched = share_of(layout.sources), lone = share_of(layout.lone_sources);
  const int64_t batches = divide_up(batched.size(), batch_size);
  const int64_t lone_group = lone.size() / 1024 + 1;
  const int64_t searches = batches + divide_up(lone.size(), lone_group);
  const int64_t all_chains = layout.thin.chain_count();
  const Span chains{all_chains * share.begin / units, all_chains * share.end / units};
  const Progress progress{job, share.size(), searches + chains.size()};
  if (progress.items == 0) job.advance(share.size());

  // A shared pass takes about twice the work, and more if its steps are short.
  const int64_t busy = std::min(team, batches);
  const bool together = batches > 0 && !layout.deep && layout.band_width == 0 &&
                        2 * busy <= job.threads() &&
                        (team < job.threads() || (layout.n >= large_graph && 2 * busy < team));
  if (together) search_together(job, query, batched, progress, parts);
  const int64_t done = together ? batches : 0;

  parallel_for_at_most(job, team, progress.items - done, [&](int64_t item, int thread) {
    auto& worker = parts.workers[thread];
    Ledger& ledger = parts.ledgers[thread];
    if ((item += done) < batches) {
      const int64_t first = batched.begin + (batches - 1 - item) * batch_size;  // Costliest first.
      const int64_t count = std::min(batch_size, batched.end - first);
      if (layout.band_width > 0) {
        worker.band.run(job, query, layout, parts.targets, first, count, ledger);
      } else {
        worker.multi.run(job, query, layout, parts.targets, first, count, ledger);
      }
    } else if (item >= searches) {
      Pacer pacer(job);
      layout.thin.count_chain(pacer, chains.begin + item - searches, ledger);
    } else {
      const int64_t first = lone.begin + (item - batches) * lone_group;
      worker.single.open(graph);
      worker.single.run(job, query, &layout.lone_sources[first],
                        std::min(lone_group, lone.end - first), ledger);
    }
    progress.complete(item);
  });
  if (layout.folded_for_sums) layout.unfolding.apply(query, share.begin == 0);
}

}  // namespace hopdist::search
