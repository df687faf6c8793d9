// Choosing a search for each source, and sharing the work out among threads and pieces.
//
// A few sources are searched one by one. For more, the graph is reduced and laid out once, and each
// thread takes whole batches of sources, or groups of those that the layout left out. All sums are
// of integers, so the way that the work is cut cannot change the result.
#include "search/search.hpp"

#include <numeric>

#include "search/multi_source.hpp"
#include "search/single.hpp"

namespace hopdist::search {

struct Workspace::Parts {
  struct Worker {
    Ledger ledger;
    SingleSearch single;
    MultiSourceSearch multi;
  };
  Layout layout;
  Targets targets;
  std::vector<Worker> workers;
};

Workspace::Workspace() : parts_(std::make_unique<Parts>()) {}
Workspace::Workspace(Workspace&&) noexcept = default;
Workspace& Workspace::operator=(Workspace&&) noexcept = default;
Workspace::~Workspace() = default;

namespace {

using std::int64_t;

struct Span {
  int64_t begin, end;
};

// Up to this many sources, plain searches cost less than a layout and one batch.
constexpr int64_t few_sources = 8;

int64_t divide_up(int64_t a, int64_t b) { return (a + b - 1) / b; }

void search_plainly(Job& job, const Query& query, Span share, Workspace::Parts& parts) {
  parallel_for(job, share.end - share.begin, [&](int64_t item, int thread) {
    const auto at = static_cast<std::int32_t>(share.begin + item);
    auto& worker = parts.workers[thread];
    worker.single.run(job, query, query.sources ? &query.sources[at] : &at, 1, worker.ledger);
    job.advance(1);
  });
}

void search_in_batches(Job& job, const Query& query, Span share, int64_t units,
                       Workspace::Parts& parts) {
  Layout& layout = parts.layout;
  // Shares fit together only if they are cut alike, whatever threads each has.
  layout.build(job, query, share.end - share.begin == units ? job.threads() : 1);
  parts.targets.build(query, layout);
  if (share.begin == 0) {
    const auto& pairs = layout.reduction.correction;
    for (std::size_t length = 0; length < pairs.size(); ++length) {
      parts.workers[0].ledger.add(static_cast<int64_t>(length), 0, pairs[length]);
    }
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
  const int64_t batches = divide_up(batched.end - batched.begin, batch_size);
  const int64_t lone_group = (lone.end - lone.begin) / 1024 + 1;
  const int64_t items = batches + divide_up(lone.end - lone.begin, lone_group);
  const int64_t due = share.end - share.begin;
  if (items == 0) job.advance(due);

  parallel_for(job, items, [&](int64_t item, int thread) {
    auto& worker = parts.workers[thread];
    if (item < batches) {
      const int64_t first =
          batched.begin + (batches - 1 - item) * batch_size;  // The costliest first.
      const int64_t count = std::min(batch_size, batched.end - first);
      worker.multi.run(job, query, layout, parts.targets, first, count, worker.ledger);
    } else {
      const int64_t first = lone.begin + (item - batches) * lone_group;
      const int64_t count = std::min(lone_group, lone.end - first);
      worker.single.run(job, query, &layout.lone_sources[first], count, worker.ledger);
    }
    job.advance(due * (item + 1) / items - due * item / items);
  });
}

}  // namespace

std::vector<int64_t> count_lengths(Job& job, const Query& query, Workspace& workspace) {
  Table table(query);
  const int64_t units = query.sources ? query.source_count : query.graph.n;
  const Span share{query.start, std::min(query.stop, units)};
  if (share.begin >= share.end) return std::move(table.counts);

  Workspace::Parts& parts = workspace.parts();
  parts.workers.resize(job.threads());
  for (auto& worker : parts.workers) worker.ledger.open(table);
  if (query.plain || units <= few_sources) {
    search_plainly(job, query, share, parts);
  } else {
    search_in_batches(job, query, share, units, parts);
  }
  for (auto& worker : parts.workers) worker.ledger.commit();
  // A correction can cancel all the pairs at the last length.
  auto& counts = table.counts;
  while (table.cells == 1 && counts.size() > 1 && counts.back() == 0) counts.pop_back();
  return std::move(table.counts);
}

double working_bytes(double nodes, double arcs, int64_t sources, int64_t threads) {
  constexpr double single = 5;  // A queue and a flag.
  if (sources <= few_sources) return nodes * single * std::min(threads, sources);
  // A thread has two sets of lanes, a flag and five lists, and a place in the tally's bins.
  constexpr double own = 2 * sizeof(Lanes) + 1 + 5 * 4 + 4 + single;
  // All share the Layout with its padded rows, the Reduction and the Targets.
  constexpr double shared = 46 + 4 * row_step + 54 + 13;
  constexpr double arc = 3 * 4;  // In the reduced rows, and in the layout's in both directions.
  return nodes * (shared + own * std::min(threads, divide_up(sources, lane_count))) + arcs * arc;
}

}  // namespace hopdist::search
