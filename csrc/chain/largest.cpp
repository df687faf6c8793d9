// Where a sample may have several large components, a size alone does not tell the largest. So
// after the source's component a run explores the others, each from a random unseen node, until one
// is larger or too few nodes are left. The pairs among unseen nodes are untouched by earlier
// searches, so this is exact. Of components that tie, the one with the lowest node wins, as in a
// sampled graph.
#include "chain/largest.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hopdist::chain {
namespace {

using std::int64_t;

// One graph, of which only counts are ever drawn.
class Exploration {
 public:
  Exploration(const Question& question, const double* hazards, double most_work, Random random,
              Job& job)
      : question_(question),
        hazards_(hazards),
        types_(question.blocks.types),
        most_work_(most_work),
        random_(random),
        job_(job),
        unseen_(types_),
        frontier_(types_),
        hazard_(types_),
        count_sums_(types_) {
    std::partial_sum(question.blocks.counts, question.blocks.counts + types_, count_sums_.begin());
  }

  void run() {
    const auto& sums = question_.sources;
    const int64_t source =
        std::lower_bound(sums.begin(), sums.end() - 1, random_.uniform() * sums.back()) -
        sums.begin();
    populate(source);
    pairs_.clear();
    int64_t size = start(source);
    for (int64_t length = 1, found; (found = step()) > 0; ++length) {
      size += found;
      book(std::min(length, question_.max_length + 1), frontier_);
    }
    book(0, unseen_);
    if (!is_largest(size)) return;
    if (tally.mass.size() < pairs_.size()) tally.mass.resize(pairs_.size());
    for (std::size_t i = 0; i < pairs_.size(); ++i) tally.mass[i] += pairs_[i];
  }

  Tally tally;

 private:
  void populate(int64_t source) {
    const Blocks& blocks = question_.blocks;
    left_ = std::llround(count_sums_.back());
    int64_t others = left_ - 1;
    for (int64_t b = types_ - 1; b >= 0; --b) {
      const double count = blocks.counts[b];
      unseen_[b] =
          blocks.drawn ? binomial(random_, others, count / count_sums_[b]) : std::llround(count);
      others -= unseen_[b];
    }
    unseen_[source] += blocks.drawn;
  }

  int64_t start(int64_t type) {
    std::fill(frontier_.begin(), frontier_.end(), 0);
    --unseen_[type];
    --left_;
    lowest_type_ = type;
    lowest_count_ = 1;
    return frontier_[type] = 1;
  }

  // Draws the next layer, and returns its size. An exponential wait skips the types that gain no
  // node, which are most of them.
  int64_t step() {
    std::fill(hazard_.begin(), hazard_.end(), 0.0);
    for (int64_t a = 0; a < types_; ++a) {
      if (frontier_[a] == 0) continue;
      const double nodes = static_cast<double>(frontier_[a]), *row = hazards_ + a * types_;
      for (int64_t b = 0; b < types_; ++b) hazard_[b] += nodes * row[b];
      tally.work += 100 + 0.5 * types_;
    }
    int64_t found = 0;
    double wait = -std::log(random_.uniform());
    for (int64_t b = 0; b < types_; ++b) {
      const double missed = wait / hazard_[b];  // The nodes before the first that joins.
      frontier_[b] = 0;
      if (!(missed < unseen_[b])) {
        wait = std::max(wait - unseen_[b] * hazard_[b], 1e-300);
        continue;
      }
      const int64_t rest = unseen_[b] - static_cast<int64_t>(missed) - 1;
      found += frontier_[b] = 1 + binomial(random_, rest, -std::expm1(-hazard_[b]));
      unseen_[b] -= frontier_[b];
      if (b < lowest_type_) lowest_type_ = b, lowest_count_ = 0;
      if (b == lowest_type_) lowest_count_ += frontier_[b];
      wait = -std::log(random_.uniform());
    }
    left_ -= found;
    if ((tally.work += 20 + 4.0 * types_) > most_work_) throw TooMuchWork();
    if (++steps_ % 1024 == 0) job_.check();
    return found;
  }

  bool is_largest(int64_t size) {
    for (const double own = lowest_node(); left_ >= size;) {
      auto node = static_cast<int64_t>(random_.below(left_));
      int64_t type = 0;
      while (node >= unseen_[type]) node -= unseen_[type++];
      int64_t rival = start(type);
      for (int64_t found; (found = step()) > 0;) {
        if ((rival += found) > size) return false;
      }
      if (rival == size && lowest_node() < own) return false;
    }
    return true;
  }

  // Stands for the last component's lowest node. Fixed blocks are numbered one after another.
  double lowest_node() {
    if (question_.blocks.drawn) return random_.uniform();
    return lowest_type_ - std::expm1(std::log(random_.uniform()) / lowest_count_);
  }

  void book(int64_t row, const std::vector<int64_t>& nodes) {
    const int64_t columns = question_.columns();
    pairs_.resize(std::max<std::size_t>(pairs_.size(), (row + 1) * columns));
    for (int64_t b = 0; b < types_; ++b) {
      const double each = question_.blocks.drawn ? question_.blocks.counts[b] : 1;
      pairs_[row * columns + (question_.pooled ? 0 : b)] += nodes[b] * question_.targets[b] / each;
    }
  }

  const Question& question_;
  const double* hazards_;
  const int64_t types_;
  const double most_work_;
  Random random_;
  Job& job_;
  std::vector<int64_t> unseen_, frontier_;
  std::vector<double> hazard_, count_sums_, pairs_;
  int64_t left_ = 0, steps_ = 0;
  int64_t lowest_type_ = 0, lowest_count_ = 0;  // Of the last component.
};

}  // namespace

Tally run_on_largest(const Question& question, const double* hazards, double run_work,
                     Random random, Job& job) {
  Exploration graph(question, hazards, run_work * question.runs, random, job);
  graph.tally.mass.resize(2 * question.columns());
  for (int64_t run = 0; run < question.runs; ++run) graph.run();
  return std::move(graph.tally);
}

}  // namespace hopdist::chain
