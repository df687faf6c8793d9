#include "search/search.hpp"

#include "search/single.hpp"

namespace hopdist::search {

struct Workspace::Parts {
  struct Worker {
    Ledger ledger;
    SingleSearch single;
  };
  std::vector<Worker> workers;
};

Workspace::Workspace() : parts_(std::make_unique<Parts>()) {}
Workspace::Workspace(Workspace&&) noexcept = default;
Workspace& Workspace::operator=(Workspace&&) noexcept = default;
Workspace::~Workspace() = default;

std::vector<std::int64_t> count_lengths(Job& job, const Query& query, Workspace& workspace) {
  Table table(query);
  auto& workers = workspace.parts().workers;
  workers.resize(job.threads());
  for (auto& worker : workers) worker.ledger.open(table);
  const std::int64_t stop =
      std::min(query.stop, query.sources ? query.source_count : query.graph.n);
  parallel_for(job, stop - query.start, [&](std::int64_t item, int thread) {
    const auto at = static_cast<std::int32_t>(query.start + item);
    const std::int32_t source = query.sources ? query.sources[at] : at;
    workers[thread].single.run(job, query, &source, 1, workers[thread].ledger);
    job.advance(1);
  });
  for (auto& worker : workers) worker.ledger.commit();
  return std::move(table.counts);
}

}  // namespace hopdist::search
