// Runs of the layer chain in lockstep. These devices lower the variance and add no bias:
//
// - A layer counts with its expected size, not the size drawn.
// - Nearly all the variance arises while layers are small. At each step such runs are sorted by
//   expected size and take their uniforms from a randomly shifted Kronecker lattice (array-RQMC:
//   L'Ecuyer, Lécot and Tuffin, 2008). Sources are a systematic sample.
// - At the first step, and wherever dying out is likely, that outcome is booked with its exact
//   probability and the run goes on with the rest of its weight.
// - When half the runs have died and none has grown large, each survivor is split in two.
//
// Whether a run is kept is known only at its end. So every step is logged with a link to the step
// before it, and a backward pass gives it the weight of the endings that descend from it. The
// steps of a run that stays small count in part: the target, once reached, leads on to a giant
// component with its percolation probability.
#include "chain/lockstep.hpp"

#include <algorithm>
#include <cmath>

#include "chain/hazards.hpp"

namespace hopdist::chain {
namespace {

// The lattice's steps: the golden ratio for the count, and quadratic surds for the types.
constexpr Uniforms lattice = {0.6180339887498949, 0.4142135623730951, 0.7320508075688772,
                              0.3027756377319946, 0.4494897427831781, 0.1925824035672520,
                              0.6457513110645906};
constexpr double likely_death = 0.75;

struct Run {
  Layers layers;
  std::vector<double> seen;  // Nodes of each supercritical part.
  bool conditioned;
  bool large = false, alive = true;
  double share = 1, log_ratio = 0;
  std::int64_t last_step = -1;
};

struct Step {
  std::int64_t previous, row;
  double full = 0, partial = 0;  // The weights of its endings that count in full, and in part.
};

class Batch {
 public:
  Batch(const Question& question, Random random, Job& job)
      : question_(question),
        types_(question.blocks.types),
        random_(random),
        job_(job),
        hazards_(question.blocks),
        partial_(types_),
        reached_(types_) {
    for (std::int64_t b = 0; b < types_; ++b) {
      const double exposure = question.exposure[b];
      partial_[b] = question.given == Given::small ? std::exp(-exposure) : -std::expm1(-exposure);
    }
    tally_.mass.resize(2 * question.columns());
  }

  Tally run() {
    start();
    for (std::int64_t length = 1; !runs_.empty(); ++length) {
      if (length > question_.max_length) cut_short();
      multiply();
      for (Run& run : runs_) expose(run, std::min(length, question_.max_length + 1));
      advance(length == 1);
      remove_dead();
      split();
    }
    weigh_steps();
    return std::move(tally_);
  }

 private:
  void start() {
    const std::vector<double>& sums = question_.sources;
    const double shift = random_.uniform(), gap = sums.back() / static_cast<double>(question_.runs);
    runs_.reserve(question_.runs);
    for (std::int64_t i = 0; i < question_.runs; ++i) {
      const double point = (static_cast<double>(i) + shift) * gap;
      const auto source = std::lower_bound(sums.begin(), sums.end() - 1, point) - sums.begin();
      const Blocks& blocks = question_.blocks;
      Run run{Layers(blocks, source), std::vector<double>(question_.thresholds.size()),
              question_.given != Given::nothing && question_.exposure[source] > 0};
      // Among fixed nodes, a query point is not a target of its own.
      if (question_.pooled && !blocks.drawn && blocks.counts[source] == 0) {
        run.layers.drop_target(source);
      }
      note_frontier(run);
      runs_.push_back(std::move(run));
    }
    tally_.work += static_cast<double>(question_.runs * (200 + 2 * types_));
    remove_dead();
  }

  void multiply() {
    searches_.clear();
    for (Run& run : runs_) searches_.push_back(&run.layers);
    tally_.work += 0.1 * hazards_.update(searches_, job_);
  }

  void expose(Run& run, std::int64_t row) {
    run.log_ratio += run.layers.expose(reached_.data());
    steps_.push_back({run.last_step, row});
    run.last_step = static_cast<std::int64_t>(steps_.size()) - 1;
    tally_.work += static_cast<double>(100 + 30 * types_);
    if (!question_.pooled) {
      values_.insert(values_.end(), reached_.begin(), reached_.end());
      return;
    }
    double full = 0, partial = 0;
    for (std::int64_t b = 0; b < types_; ++b) {
      full += question_.targets[b] * reached_[b];
      partial += question_.targets[b] * reached_[b] * partial_[b];
    }
    values_.push_back(full), values_.push_back(partial);
  }

  void advance(bool first_step) {
    order_.clear();
    for (std::size_t i = 0; i < runs_.size(); ++i) {
      const double mean = runs_[i].layers.mean();
      if (runs_[i].large || mean > SmallCount::max_mean) {
        draw(runs_[i], std::nullopt, {}, false);
      } else {
        order_.emplace_back(mean, i);
      }
    }
    std::sort(order_.begin(), order_.end());
    Uniforms u;
    for (double& shift : u) shift = random_.uniform();
    for (const auto& [mean, i] : order_) {
      draw(runs_[i], runs_[i].layers.small_count(), u, first_step);
      for (std::size_t j = 0; j < u.size(); ++j) u[j] += lattice[j] - (u[j] + lattice[j] >= 1);
    }
  }

  void draw(Run& run, const std::optional<SmallCount>& count, Uniforms u, bool first_step) {
    if (count && count->positive() > 0 &&
        (first_step || (count->zero() > likely_death && run.share > question_.least_share))) {
      book(run, run.share * count->zero(), 0);
      run.share *= count->positive();
      u[0] *= count->positive();
    }
    run.alive = count ? run.layers.advance(random_, *count, u) : run.layers.advance(random_);
    if (run.alive) {
      note_frontier(run);
    } else {
      book(run, run.share, 0);
    }
  }

  void note_frontier(Run& run) {
    if (run.large || run.seen.empty()) return;
    for (std::int64_t b = 0; b < types_; ++b) {
      const std::int64_t part = question_.part[b];
      const double nodes = run.layers.frontier()[b];
      if (part < 0 || nodes == 0) continue;
      run.large |= (run.seen[part] += nodes) >= question_.thresholds[part];
    }
    if (run.large && question_.given == Given::small) {
      run.alive = false;
    } else {
      any_large_ |= run.large;
    }
  }

  // Books an ending of the run, with the targets that it has not reached in the given row.
  void book(const Run& run, double share, std::int64_t row) {
    // The bound matters only in dense models, whose ratios could otherwise all underflow.
    const double weight =
        run.log_ratio == 0 ? share : share * std::exp(std::clamp(run.log_ratio, -100.0, 100.0));
    const bool full = run.large || !run.conditioned;
    (full ? steps_[run.last_step].full : steps_[run.last_step].partial) += weight;
    if (!full && question_.given == Given::giant) return;
    double* mass = mass_row(row);
    for (std::int64_t b = 0; b < types_; ++b) {
      mass[question_.pooled ? 0 : b] += weight * question_.targets[b] * run.layers.left()[b];
    }
  }

  // Stops the runs that are known to be kept.
  void cut_short() {
    for (Run& run : runs_) {
      run.alive = run.conditioned && !run.large;
      if (!run.alive) book(run, run.share, question_.max_length + 1);
    }
    remove_dead();
  }

  void remove_dead() {
    const auto dead = [](const Run& run) { return !run.alive; };
    runs_.erase(std::remove_if(runs_.begin(), runs_.end(), dead), runs_.end());
  }

  void split() {
    const std::size_t alive = runs_.size();
    if (any_large_ || 2 * static_cast<std::int64_t>(alive) > question_.runs) return;
    for (std::size_t i = 0; i < alive; ++i) {
      if (runs_[i].share <= question_.least_share) continue;
      runs_[i].share /= 2;
      runs_.push_back(runs_[i]);
    }
  }

  void weigh_steps() {
    for (std::size_t i = steps_.size(); i-- > 0;) {
      const Step& step = steps_[i];
      if (step.previous >= 0) {
        steps_[step.previous].full += step.full;
        steps_[step.previous].partial += step.partial;
      }
      double* mass = mass_row(step.row);
      if (question_.pooled) {
        *mass += step.full * values_[2 * i] + step.partial * values_[2 * i + 1];
        continue;
      }
      for (std::int64_t b = 0; b < types_; ++b) {
        const double weight = step.full + step.partial * partial_[b];
        mass[b] += weight * question_.targets[b] * values_[i * types_ + b];
      }
    }
  }

  double* mass_row(std::int64_t row) {
    const auto end = static_cast<std::size_t>((row + 1) * question_.columns());
    if (tally_.mass.size() < end) tally_.mass.resize(end);
    return tally_.mass.data() + row * question_.columns();
  }

  const Question& question_;
  const std::int64_t types_;
  Random random_;
  Job& job_;
  Hazards hazards_;
  std::vector<double> partial_;  // How much a target counts in a run that stays small without it.
  std::vector<Run> runs_;
  std::vector<Step> steps_;
  std::vector<double> values_;  // Each step's targets: by type, or pooled in full and in part.
  bool any_large_ = false;
  Tally tally_;

  std::vector<double> reached_;
  std::vector<Layers*> searches_;
  std::vector<std::pair<double, std::size_t>> order_;
};

}  // namespace

Tally run_batch(const Question& question, Random random, Job& job) {
  return Batch(question, random, job).run();
}

}  // namespace hopdist::chain
