// Choosing how to search, and what that takes in memory.
//
// A graph is prepared only if the sources are many enough to repay it. All sums are of integers, so
// neither the route nor the way that the work is cut can change the result.
#include "search/search.hpp"

#include <numeric>

#include "search/routes.hpp"

namespace hopdist::search {

Workspace::Workspace() : parts_(std::make_unique<Parts>()) {}
Workspace::Workspace(Workspace&&) noexcept = default;
Workspace& Workspace::operator=(Workspace&&) noexcept = default;
Workspace::~Workspace() = default;

namespace {

using std::int32_t;
using std::int64_t;

// Whether a share is a range of the sources, which may be searched with no layout. A layout costs
// as much as several passes, and more beyond the cache. It gains most where all nodes are sources.
bool goes_by_source(double nodes, int64_t sources) {
  if (sources <= few_sources) return true;
  if (nodes < large_graph) return false;
  return sources <= (nodes < 1 << 22 ? nodes / 256 + 6 * lane_count : nodes / 4);
}

void search_plainly(Job& job, const Query& query, const int32_t* sources, int64_t count,
                    Workspace::Parts& parts) {
  parallel_for(job, count, [&](int64_t item, int thread) {
    SingleSearch& single = parts.workers[thread].single;
    single.open(query.graph);
    single.run(job, query, sources + item, 1, parts.ledgers[thread]);
    job.advance(1);
  });
}

void search_by_source(Job& job, Query query, Span share, Workspace::Parts& parts) {
  std::vector<int32_t> range(query.sources ? 0 : share.size());
  std::iota(range.begin(), range.end(), static_cast<int32_t>(share.begin));
  query.sources = query.sources ? query.sources + share.begin : range.data();
  const int64_t count = query.source_count = share.size();
  if (query.route == Route::plain) return search_plainly(job, query, query.sources, count, parts);
  if (search_directly(job, query, query.sources, count, parts)) return;
  search_in_batches(job, query, {0, count}, count, parts);
}

}  // namespace

std::vector<int64_t> count_lengths(Job& job, const Query& query, Workspace& workspace) {
  Table table(query);
  const int64_t units = query.sources ? query.source_count : query.graph.n;
  const Span share{query.start, std::min(query.stop, units)};
  if (share.size() <= 0) return std::move(table.counts);

  Workspace::Parts& parts = workspace.parts();
  parts.workers.resize(job.threads());
  parts.ledgers.resize(job.threads());
  for (Ledger& ledger : parts.ledgers) ledger.open(table);
  if (query.route == Route::automatic ? goes_by_source(query.graph.n, units)
                                      : query.route < Route::batches) {
    search_by_source(job, query, share, parts);
  } else {
    search_in_batches(job, query, share, units, parts);
  }
  for (Ledger& ledger : parts.ledgers) ledger.commit();
  // A correction can cancel all the pairs at the last length.
  auto& counts = table.counts;
  while (table.cells == 1 && counts.size() > 1 && counts.back() == 0) counts.pop_back();
  return std::move(table.counts);
}

double effort(Job& job, const Query& query) { return Layout().effort(job, query); }

Footprint::Footprint(double nodes, double arcs, bool directed, int64_t threads) {
  single = 5.2 * nodes;  // A queue, a flag and a bit.
  // Two sets of lanes; and a band's rows and positions, which outweigh the lists of other passes.
  own_pass = (2 * sizeof(Lanes) + 4 * widest_band_row + 15) * nodes + single;
  // Two sets of lanes, a flag and three bits. Each thread has a tally and a ledger.
  shared_pass = (2 * sizeof(Lanes) + 2) * nodes + std::min(8 * nodes, 0x1p20 * threads);
  // While it is sorted, and before the lanes exist, an arc of the reverse takes up to 9 bytes.
  if (directed) shared_pass = 8 * nodes + std::max(shared_pass + 4 * arcs, 9 * arcs);
  // The Layout with its padded rows, the Reduction and the Targets. An arc is in the reduced rows,
  // and in the layout's in both directions.
  layout = (46 + 4 * row_step + 54 + 13) * nodes + 3 * 4 * arcs;
}

double working_bytes(double nodes, double arcs, bool directed, int64_t sources, int64_t threads,
                     double max_bytes) {
  const Footprint bytes(nodes, arcs, directed, threads);
  const auto within = [&](double least, double most) {
    return std::max(least, std::min(most, max_bytes));
  };
  if (sources <= few_sources)
    return within(bytes.single, bytes.single * std::min(threads, sources));
  const double one_pass = std::max(bytes.own_pass, bytes.shared_pass);
  const int64_t passes = std::min(threads, divide_up(sources, lane_count));
  const double most = bytes.layout + one_pass + bytes.own_pass * (passes - 1) +
                      bytes.single * (std::min(threads, sources) - passes);
  return within(goes_by_source(nodes, sources) ? bytes.shared_pass : bytes.layout + one_pass, most);
}

}  // namespace hopdist::search
