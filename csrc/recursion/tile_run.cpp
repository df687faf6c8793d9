// The loop over lengths of the recursion in recursion.hpp, for one tile of sources.
//
// Arrays are [type][lane], and only the range of types that the sources can have reached is worked
// on. A state holds S, or S - 1 if its sign bit is set, so that both ends keep their precision.
#include "recursion/tile_run.hpp"

#include <algorithm>
#include <cmath>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace hopdist {
namespace {

// Subnormal numbers arise in the tail, and on x86 each one costs a hundred cycles. This treats
// them as zero while it lives, and gives the thread its own mode back for each poll.
class FlushSubnormals {
 public:
  explicit FlushSubnormals(Job& job) : job_(job), saved_(mode()) { set_mode(saved_ | flush); }
  ~FlushSubnormals() { set_mode(saved_); }

  static void poll(void* context) {
    const auto& self = *static_cast<FlushSubnormals*>(context);
    set_mode(self.saved_);
    self.job_.check();
    set_mode(self.saved_ | flush);
  }

 private:
  static constexpr unsigned flush = 0x8040;
#ifdef __SSE2__
  static unsigned mode() { return _mm_getcsr(); }
  static void set_mode(unsigned value) { _mm_setcsr(value); }
#else
  static unsigned mode() { return 0; }
  static void set_mode(unsigned) {}
#endif
  Job& job_;
  const unsigned saved_;
};

}  // namespace

TileRun::TileRun(const Operator& matrix, const Prediction& prediction, int lanes, Job& job)
    : matrix_(matrix),
      prediction_(prediction),
      job_(job),
      first_step_(HOPDIST_ACTIVE_KERNELS(first_step)),
      patience_(std::min(matrix.options.types, 1000)),
      tile_{} {
  const std::int32_t types = matrix.options.types;
  tile_.rule = matrix.rule();
  tile_.sums_only = prediction.reversed != nullptr;
  tile_.lanes = lanes;
  const std::size_t size = at(types, 0), arrays = tile_.rule == Rule::linear ? 4 : 3;
  arrays_ = make_buffer<double>(arrays * size + matrix.scratch_size(lanes));
  tile_.end = types;
  tile_.counts = matrix.options.counts;
  tile_.state = arrays_.get();
  tile_.next = tile_.state + size;
  spare_ = tile_.next + size;
  tile_.mass = tile_.state + (arrays - 1) * size;
  tile_.scratch = tile_.mass + size;
  tile_.weights = prediction.target_weights;
  tile_.pooled = pooled_;
  tile_.excess = excess_;
  tile_.tolerance = prediction.tolerance;
  tile_.precision = matrix.options.precision;
  tile_.surplus = matrix.options.drawn ? drawn_surplus : INFINITY;
  tile_.poll = FlushSubnormals::poll;
  weight_before_.resize(types + 1);
  weight_from_.resize(types + 1);
  for (std::int32_t j = 0, back = types - 1; j < types; ++j, --back) {
    weight_before_[j + 1] = weight_before_[j] + tile_.weights[j];
    weight_from_[back] = weight_from_[back + 1] + tile_.weights[back];
  }
}

// Outside [begin, end) the arrays always hold their starting values.
void TileRun::clear() {
  const std::size_t begin = at(tile_.begin, 0), end = at(tile_.end, 0);
  for (double* array : {tile_.next, spare_, tile_.mass}) std::fill(array + begin, array + end, 0.0);
  std::fill(tile_.state + begin, tile_.state + end, -0.0);
}

void TileRun::widen(TypeRange rows) {
  if (rows.begin >= rows.end) return;
  const TypeRange reach = matrix_.reach(rows);
  tile_.begin = std::min(tile_.begin, reach.begin);
  tile_.end = std::max(tile_.end, reach.end);
}

void TileRun::start(std::int64_t first, int count, const Transform* transforms) {
  clear();
  first_ = first;
  count_ = count;
  length_ = 0;
  const std::int64_t* sources = prediction_.sources + first;
  const auto [lowest, highest] = std::minmax_element(sources, sources + count);
  widened_ = {static_cast<std::int32_t>(*lowest), static_cast<std::int32_t>(*highest + 1)};
  if (prediction_.first) widened_ = {0, matrix_.options.types};
  tile_.begin = widened_.begin;
  tile_.end = widened_.end;
  widen(widened_);
  const int spread = prediction_.reversed ? min_lanes : 1;
  for (int source = 0; source < count; ++source) {
    quiet_[source] = 0;
    transforms ? start_branching(source, transforms[first + source]) : write_first_step(source);
    if (prediction_.per_node) {
      std::fill_n(tile_.state + at(sources[source], source * spread), spread, 0.0);
    }
  }
}

void TileRun::start_branching(int source, const Transform& transform) {
  const auto type = static_cast<std::int32_t>(prediction_.sources[first_ + source]);
  const double on = prediction_.on_giant[type];
  if (!(prediction_.source_weights[first_ + source] > 0 && on > 0)) return;
  const GrowthRule rule = fit_rule(transform);
  std::copy(rule.values.begin(), rule.values.end(), growth_ + source * min_lanes);
  std::copy(rule.weights.begin(), rule.weights.end(), growth_weights_ + source * min_lanes);
  odds_[source] = std::min(1 / on - 1, 1e300);
  matrix_.write_row(type, tile_.next + source * min_lanes + growth_values, tile_.lanes);
}

void TileRun::write_first_step(int lane) {
  const auto source = static_cast<std::int32_t>(prediction_.sources[first_ + lane]);
  if (prediction_.first) {
    for (std::int32_t j = 0; j < tile_.end; ++j) tile_.next[at(j, lane)] = prediction_.first[j];
    return;
  }
  matrix_.write_row(source, tile_.next + lane, tile_.lanes);
  const double* on = prediction_.on_giant;
  if (!on || !(on[source] > 0)) return;
  const double odds = std::min(1 / on[source] - 1, 1e308);
  for (std::int32_t j = tile_.begin; j < tile_.end; ++j) {
    double& value = tile_.next[at(j, lane)];
    value = std::min(value * (1 + odds * on[j]), 1.0);
  }
}

void TileRun::next_length() {
  if (length_ > 0) {
    tile_.frontier = tile_.next;
    std::swap(tile_.next, spare_);
    const TypeRange rows{tile_.begin, tile_.end};
    widen({rows.begin, widened_.begin});
    widen({widened_.end, rows.end});
    widened_ = rows;
  }
  if (tile_.rule != Rule::linear) tile_.mass = tile_.next;
  std::fill_n(pooled_, tile_.lanes, 0.0);
  std::fill_n(excess_, tile_.lanes, 0.0);
  {
    FlushSubnormals flush(job_);
    tile_.context = &flush;
    step();
    tile_.context = nullptr;
  }
  // A tail that has lasted this long decays slowly, and is not followed all the way to underflow.
  const double floor = length_ < 1000 ? 1e-290 : 1e-30;
  for (int source = 0; source < count_; ++source) {
    if (mixed(source, [&](int lane) { return excess_[lane]; }) > floor) {
      quiet_[source] = 0;
    } else if (!converged(source)) {
      quiet_[source] = may_resume(source) ? quiet_[source] + 1 : patience_;
    }
  }
}

void TileRun::step() {
  const bool first = length_++ == 0;
  if (!first) matrix_.step(tile_);
  if (prediction_.reversed) {
    branching_step_(tile_, {first, prediction_.on_giant, odds_, growth_});
  } else if (first) {
    first_step_(tile_);
  }
}

// In the closed forms, walks go on through targets that have no mass left to take. Round a cycle
// of types they may come back to one that has, so one still length does not settle the matter.
bool TileRun::may_resume(int lane) const {
  if (tile_.rule != Rule::linear || prediction_.reversed) return false;
  bool passing = false, waiting = false;
  for (std::int32_t j = tile_.begin; j < tile_.end; ++j) {
    const double state = tile_.state[at(j, lane)];
    const bool full = !std::signbit(state) && state < 1e-20;
    passing |= full && tile_.next[at(j, lane)] > 1e-16;
    waiting |= !full && state != 0;
  }
  return passing && waiting;
}

bool TileRun::all_converged() const {
  return std::all_of(quiet_, quiet_ + count_, [this](int quiet) { return quiet >= patience_; });
}

double TileRun::survival(int source, std::int64_t target) const {
  return mixed(source, [&](int lane) {
    const double state = tile_.state[at(target, lane)];
    return std::signbit(state) ? 1 + state : state;
  });
}

double TileRun::weight(int source, std::int32_t target) const {
  const bool own = target == prediction_.sources[first_ + source];
  return tile_.weights[target] - (own ? prediction_.own_weights[first_ + source] : 0);
}

double TileRun::pooled_mass(int source) const {
  const std::int64_t type = prediction_.sources[first_ + source];
  const double own = prediction_.own_weights[first_ + source] * mass(source, type);
  const double all = mixed(source, [&](int lane) { return pooled_[lane]; });
  if (own <= 0.5 * all) return all - own;
  double sum = 0;  // The subtraction would lose digits.
  for (std::int32_t j = tile_.begin; j < tile_.end; ++j) sum += weight(source, j) * mass(source, j);
  return sum;
}

double TileRun::pooled_survival(int source) const {
  double sum = weight_before_[tile_.begin] + weight_from_[tile_.end];
  for (std::int32_t j = tile_.begin; j < tile_.end; ++j)
    sum += weight(source, j) * survival(source, j);
  return sum;
}

}  // namespace hopdist
