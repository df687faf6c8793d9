// The bit-parallel search of multi_source.cpp, for graphs far larger than the cache. It takes a
// graph as it is, and all threads work on one pair of arrays, so it needs 130 bytes a node in all.
//
// Nodes only ever pull, and a thread takes a block of them at a time, so no two threads write to
// the same lanes. While few nodes change, they mark their neighbours, and only those pull. What
// bounds a step is the rate at which memory delivers scattered cache lines: a bitmap that does fit
// the cache tells which neighbours have changed, and only their lanes are fetched.
#include "search/shared_pass.hpp"

#include <cstring>

namespace hopdist::search {

using std::int32_t;
using std::int64_t;

Rows reverse_of(Job& job, Csr graph) {
  GraphBuilder builder(job, graph.n, true, static_cast<double>(graph.indptr[graph.n]),
                       Arrival::rising);
  const int64_t arcs = graph.indptr[graph.n], span = 1 << 18;
  builder.add((arcs + span - 1) / span, [&](int64_t piece, GraphBuilder::Sink& sink) {
    int64_t at = piece * span;
    const int64_t* end = std::upper_bound(graph.indptr, graph.indptr + graph.n, at);
    for (const int64_t last = std::min(arcs, at + span); at < last; ++end) {
      const auto node = static_cast<int32_t>(end - graph.indptr - 1);
      for (; at < std::min(*end, last); ++at) sink.add(graph.indices[at], node);
    }
  });
  return builder.finish();
}

SharedPass::SharedPass(Job& job, const Query& query, Csr graph, Csr reverse, const Targets& targets,
                       std::vector<Ledger>& ledgers)
    : job_(job),
      query_(query),
      graph_(graph),
      reverse_(reverse),
      targets_(targets),
      ledgers_(ledgers),
      kernels_(HOPDIST_ACTIVE_KERNELS(kernels)),
      workers_(job.threads()),
      before_(make_buffer<Lanes>(graph.n)),
      after_(make_buffer<Lanes>(graph.n)),
      flags_(make_buffer<std::uint8_t>(graph.n)) {
  for (NodeSet& set : sets_) set.reset(graph.n);
}

// Calls body(block, worker), on one thread if the step has too little `work` to wake the others
// for.
template <class Body>
void SharedPass::for_each_block(int64_t count, int64_t work, Body body) {
  const int64_t group =
      work < 1 << 14 ? count + 1 : std::clamp<int64_t>(count / (16 * job_.threads()), 1, 8);
  parallel_for(job_, (count + group - 1) / group, [&](int64_t item, int thread) {
    for (int64_t block = item * group; block < std::min(count, (item + 1) * group); ++block) {
      body(block, workers_[thread]);
    }
  });
}

void SharedPass::blank(int32_t limit) {
  constexpr int64_t span = 1 << 16;  // Whole huge pages.
  parallel_for(job_, (graph_.n + span - 1) / span, [&](int64_t item, int) {
    const int64_t first = item * span, count = std::min(span, graph_.n - first);
    const int64_t open = std::clamp<int64_t>(limit - first, 0, count);
    std::memset(&before_[first], 0, count * sizeof(Lanes));
    std::memset(&after_[first], 0, count * sizeof(Lanes));
    std::memset(&flags_[first], finished, count);
    std::memset(&flags_[first], 0, open);
  });
  for (NodeSet& set : sets_) set.clear();
}

void SharedPass::run(const int32_t* sources, int64_t count, int32_t limit) {
  blank(limit);
  std::vector<int32_t> by_lane(sources, sources + count);
  for (std::size_t i = 0; i < workers_.size() && !raised_; ++i) {
    by_lane.assign(sources, sources + count);
    workers_[i].tally.start(job_, query_, targets_, ledgers_[i], by_lane);
  }
  Lanes gained{};
  Totals last{count, 0, graph_.n - limit};
  for (int64_t lane = 0; lane < count; ++lane) {
    const int32_t node = by_lane[lane];
    gained.words[lane / 64] |= before_[node].words[lane / 64] = std::uint64_t{1} << lane % 64;
    frontier_->add(node);
    last.edges += graph_.indptr[node + 1] - graph_.indptr[node];
  }

  const auto ended = [&](int lane) {
    raised_[by_lane[lane]] = std::max(raised_[by_lane[lane]], length_ - 1);
  };
  for (length_ = 1; last.changed > 0 && last.finished < graph_.n; ++length_) {
    const Lanes alive = gained;
    for (auto& word : gained.words) word = ~word;
    for (Worker& worker : workers_) {
      worker.step = {before_.get(), after_.get(), flags_.get(), nullptr, 0, gained, Lanes{}};
      worker.totals = {};
    }
    const bool sparse = 2 * last.edges < graph_.n - last.finished + graph_.n / 16;
    const bool filter = last.edges < graph_.indptr[graph_.n] / 10 * 9;
    if (sparse) mark_neighbours(last.edges);
    const int64_t blocks = sparse ? marked_->block_count() : NodeSet::blocks_for(limit);
    const int64_t work = sparse ? 4 * last.edges : limit;
    for_each_block(blocks, work, [&](int64_t block, Worker& worker) {
      int32_t nodes[NodeSet::block_size];
      if (sparse) return pull(worker, nodes, marked_->members(block, nodes), filter);
      const int64_t first = block * NodeSet::block_size;
      const auto size = static_cast<int>(std::min<int64_t>(NodeSet::block_size, limit - first));
      for (int i = 0; i < size; ++i) nodes[i] = static_cast<int32_t>(first + i);
      pull(worker, nodes, size, filter);
    });

    gained = Lanes{};
    last.changed = last.edges = 0;
    for (Worker& worker : workers_) {
      if (!raised_) worker.tally.end_step(worker.step);
      for (int i = 0; i < lane_count / 64; ++i) gained.words[i] |= worker.step.gained.words[i];
      last.changed += worker.totals.changed;
      last.edges += worker.totals.edges;
      last.finished += worker.totals.finished;
    }
    if (raised_) for_lanes_in_only(alive, gained, ended);
    marked_->clear();
    frontier_->clear();
    std::swap(frontier_, changed_);
    std::swap(before_, after_);
  }
  if (raised_) return for_lanes_in_only(gained, Lanes{}, ended);
  for (Worker& worker : workers_) worker.tally.finish();
}

void SharedPass::raise(const int32_t* sources, int64_t count, int32_t* lengths) {
  raised_ = lengths;
  run(sources, count, graph_.n);
  raised_ = nullptr;
}

// A node that has changed marks itself too, since its older lanes must be brought up to date.
void SharedPass::mark_neighbours(int64_t edges) {
  for_each_block(frontier_->block_count(), edges, [&](int64_t block, Worker&) {
    int32_t nodes[NodeSet::block_size];
    const int count = frontier_->members(block, nodes);
    for (int i = 0; i < count; ++i) __builtin_prefetch(graph_.indices + graph_.indptr[nodes[i]]);
    Pacer pacer(job_);
    for (int i = 0; i < count; ++i) {
      marked_->add(nodes[i]);
      for (const int32_t node : pacer.row(graph_, nodes[i])) marked_->add(node);
    }
  });
}

// Updates the unfinished among some nodes of one block.
void SharedPass::pull(Worker& worker, int32_t* nodes, int count, bool filter) {
  int open = 0;
  for (int i = 0; i < count; ++i) {
    nodes[open] = nodes[i];
    open += !flags_[nodes[open]];
  }
  Step& step = worker.step;
  for (int first = 0; first < open; first += chunk_size) {
    const int size = std::min(chunk_size, open - first);
    int32_t changed[chunk_size];
    step.changed = changed;
    step.changed_count = 0;
    const int64_t left = kernels_.gather(step, reverse_, filter ? frontier_->bits() : nullptr,
                                         nodes + first, size, worker.finishing);
    step.changed = nullptr;
    worker.finishing = left < size / 2;
    if (!raised_) worker.tally.take_chunk(step, changed, static_cast<int>(step.changed_count));
    changed_->add_own(changed, step.changed_count);
    worker.totals.finished += size - left;
    worker.totals.changed += step.changed_count;
    for (int64_t i = 0; i < step.changed_count; ++i) {
      worker.totals.edges += graph_.indptr[changed[i] + 1] - graph_.indptr[changed[i]];
      if (raised_) raised_[changed[i]] = std::max(raised_[changed[i]], length_);
    }
    job_.check();
  }
}

}  // namespace hopdist::search
