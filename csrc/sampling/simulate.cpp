// The loop of a simulation: draw a graph, choose its sources, search it, and add up the counts.
//
// Sources are sampled without replacement in each row. A graph with more sources that count gives
// each a larger weight, so the sums estimate those of a full search without bias. A gap is the
// count from the sampled sources to all that could have been drawn, less what the count among the
// sampled ones predicts. In an undirected graph it shows the sample's error.
//
// A sample's seed depends on its number alone, and all sums are of integers, so neither the threads
// nor the way a run is cut can change the result.
#include "sampling/simulate.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>
#include <utility>

#include "runtime/random.hpp"
#include "sampling/giants.hpp"
#include "search/search.hpp"

namespace hopdist::sampling {
namespace {

void add_into(std::vector<std::int64_t>& total, std::vector<std::int64_t> part) {
  if (total.size() < part.size()) total.swap(part);
  for (std::size_t i = 0; i < part.size(); ++i) total[i] += part[i];
}

// One thread's memory, kept from graph to graph.
class PairCounter {
 public:
  PairCounts count(Job& job, const Plan& plan, Csr graph, bool directed, const std::int64_t* types,
                   std::uint64_t seed) {
    if (plan.parts > 0) giants_.find(job, graph, directed, types, plan.part_of, plan.parts);
    PairCounts counts{{}, std::vector<std::int64_t>(plan.tables() * plan.cells())};
    for (std::int64_t group = 0; group < plan.groups; ++group) {
      if (plan.parts > 0) giants_.choose(job, plan.upstream + group * plan.parts);
      classify(plan, group, graph.n, types);
      if (plan.has_gaps()) drawable_ = sources_;
      if (plan.quota > 0) thin(plan, Random(seed, group));
      if (sources_.empty()) continue;
      if (plan.has_gaps()) return count_with_gaps(job, plan, graph, directed);
      PairCounts own{search::count_lengths(job, query(plan, graph, directed), workspace_),
                     all_pairs(plan)};
      if (plan.quota > 0) own = {with_weights(plan, own.by_length), with_weights(plan, own.all)};
      counts.add(std::move(own));
    }
    return counts;
  }

 private:
  PairCounts count_with_gaps(Job& job, const Plan& plan, Csr graph, bool directed) {
    const std::int64_t pairs = all_pairs(plan)[0], weight = weights_[0];
    const auto is_target = [&](std::int32_t node) { return columns_[node] == 0; };
    const bool telling = !directed && sources_.size() > 1 &&
                         std::all_of(drawable_.begin(), drawable_.end(), is_target);
    search::Query split = query(plan, graph, directed);
    if (telling) {
      for (const std::int32_t node : drawable_) columns_[node] = 1;
      for (const std::int32_t node : sources_) columns_[node] = 2;
      split.target_class = columns_.data();
      split.columns = 3;
    }
    const std::vector<std::int64_t> found = search::count_lengths(job, split, workspace_);
    PairCounts counts{{}, {pairs, weight * pairs, 0}};
    const double others = sources_.size() - 1.0, all_others = drawable_.size() - 1.0;
    std::int64_t within = 0, among = 0, gap = 0;  // Up to each length, so that no rounding adds up.
    for (auto cell = found.begin(); cell != found.end(); cell += split.columns) {
      const std::int64_t total = std::accumulate(cell, cell + split.columns, std::int64_t{0});
      const std::int64_t before = gap;
      if (telling) {
        within += cell[1] + cell[2];
        among += cell[2];
        gap = std::llround(weight * (within - among / others * all_others));
      }
      counts.by_length.insert(counts.by_length.end(), {total, weight * total, gap - before});
    }
    return counts;
  }

  void classify(const Plan& plan, std::int64_t group, std::int32_t n, const std::int64_t* types) {
    const std::uint8_t* const rules = plan.rules + group * plan.types;
    sources_.resize(n);
    rows_.resize(n);
    columns_.resize(n);
    std::size_t found = 0;
    for (std::int32_t node = 0; node < n; ++node) {
      const std::int64_t type = types[node];
      const bool on = plan.parts > 0 && giants_.reaches(node);
      sources_[found] = node;
      found += (rules[type] & (on ? if_on : if_off)) != 0;
      rows_[node] = plan.row_of[type];
      columns_[node] = plan.group_of[type] == group ? plan.column_of[type] : -1;
    }
    sources_.resize(found);
  }

  // Keeps each row's quota, which is rounded up or down at random, by selection sampling.
  void thin(const Plan& plan, Random random) {
    std::vector<std::uint64_t> left(plan.rows), wanted(plan.rows);
    for (const std::int32_t node : sources_) ++left[rows_[node]];
    weights_.resize(plan.rows);
    const double offset = random.uniform();
    for (std::int32_t row = 0; row < plan.rows; ++row) {
      wanted[row] = static_cast<std::uint64_t>(std::floor((row + 1) * plan.quota + offset) -
                                               std::floor(row * plan.quota + offset));
      const double stood_for = static_cast<double>(left[row]) / std::max(plan.quota, 1.0);
      weights_[row] = std::llround(plan.precision * std::max(stood_for, 1.0));
    }
    std::size_t kept = 0;
    for (const std::int32_t node : sources_) {
      const std::int32_t row = rows_[node];
      if (wanted[row] == 0 || random.below(left[row]--) >= wanted[row]) continue;
      --wanted[row];
      sources_[kept++] = node;
    }
    sources_.resize(kept);
  }

  // Each table of a stack, followed by its weighted copy.
  std::vector<std::int64_t> with_weights(const Plan& plan,
                                         const std::vector<std::int64_t>& stack) const {
    std::vector<std::int64_t> both;
    both.reserve(2 * stack.size());
    for (auto cell = stack.begin(); cell != stack.end();) {
      both.insert(both.end(), cell, cell + plan.cells());
      for (const std::int64_t weight : weights_) {
        for (auto end = cell + plan.columns; cell != end; ++cell) both.push_back(weight * *cell);
      }
    }
    return both;
  }

  std::vector<std::int64_t> all_pairs(const Plan& plan) const {
    std::vector<std::int64_t> all(plan.cells()), sources(plan.rows), targets(plan.columns);
    for (const std::int32_t column : columns_) {
      if (column >= 0) ++targets[column];
    }
    for (const std::int32_t node : sources_) {
      ++sources[rows_[node]];
      if (columns_[node] >= 0) --all[std::int64_t{rows_[node]} * plan.columns + columns_[node]];
    }
    auto cell = all.begin();
    for (const std::int64_t starts : sources) {
      for (const std::int64_t ends : targets) *cell++ += starts * ends;
    }
    return all;
  }

  // The search has its best shortcuts where it is told that there are no classes.
  search::Query query(const Plan& plan, Csr graph, bool directed) const {
    search::Query query;
    query.graph = graph;
    query.directed = directed;
    query.source_count = static_cast<std::int64_t>(sources_.size());
    if (query.source_count < graph.n) query.sources = sources_.data();
    if (plan.rows > 1) query.source_class = rows_.data();
    const bool all_targets = std::find(columns_.begin(), columns_.end(), -1) == columns_.end();
    if (plan.columns > 1 || !all_targets) query.target_class = columns_.data();
    query.rows = plan.rows;
    query.columns = plan.columns;
    query.max_lengths = plan.max_lengths;
    return query;
  }

  Giants giants_;
  search::Workspace workspace_;
  std::vector<std::int32_t> sources_, drawable_, rows_, columns_;
  std::vector<std::int64_t> weights_;
};

struct alignas(64) SimulationWorker {
  PairCounter counter;
  std::vector<std::int64_t> types;
};

}  // namespace

void PairCounts::add(PairCounts other) {
  add_into(by_length, std::move(other.by_length));
  add_into(all, std::move(other.all));
}

PairCounts count_pairs(Job& job, const Plan& plan, Csr graph, bool directed,
                       const std::int64_t* types, std::uint64_t seed) {
  return PairCounter().count(job, plan, graph, directed, types, seed);
}

std::vector<PairCounts> simulate(Job& job, const Plan& plan, std::int32_t n, bool directed,
                                 const Sampler& sampler, const Run& run) {
  const std::int64_t first = run.batch_of(run.start);
  std::vector<PairCounts> totals(run.batch_of(run.stop - 1) - first + 1);
  std::mutex totals_lock;
  std::vector<SimulationWorker> workers(job.threads());
  parallel_for(job, run.stop - run.start, [&](std::int64_t item, int thread) {
    Job serial([&job] { job.check(); });
    Job& own = run.stop - run.start == 1 ? job : serial;
    const std::int64_t sample = run.start + item;
    auto& [counter, types] = workers[thread];
    types.resize(n);
    Random seeds(run.seed, sample);
    const Rows graph = sampler(own, seeds.bits(), types.data());
    PairCounts counts =
        counter.count(own, plan, graph.view(), directed, types.data(), seeds.bits());
    const std::lock_guard<std::mutex> hold(totals_lock);
    totals[run.batch_of(sample) - first].add(std::move(counts));
    job.advance(1);
  });
  return totals;
}

}  // namespace hopdist::sampling
