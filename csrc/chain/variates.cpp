// Binomial draws: inversion below a mean of 10, and above it Hörmann's transformed rejection
// ("The generation of binomial random variates", 1993).
//
// The usual acceptance test subtracts log-factorials, which leaves no digit at 10^12 trials. Here
// a candidate is an offset from the mode, and the test is written in log1p of that offset.
#include "chain/variates.hpp"

#include <algorithm>
#include <cmath>

namespace hopdist::chain {
namespace {

// log x! less Stirling's (x + 1/2) log(x + 1) - (x + 1) + log(2 pi) / 2.
double stirling_error(double x) {
  const double y = x + 1;
  if (x < 20) {
    double factorial = 1;
    for (double factor = 2; factor <= x; ++factor) factorial *= factor;
    return std::log(factorial) - (x + 0.5) * std::log(y) + y - 0.9189385332046727;
  }
  const double z = 1 / (y * y);
  return (1.0 / 12 - (1.0 / 360 - (1.0 / 1260 - z / 1680) * z) * z) / y;
}

// log P(mode + offset) / P(mode), where `rest` is the trials less the mode.
double log_mass_ratio(double mode, double rest, double odds, double offset) {
  const double successes = mode + offset, failures = rest - offset;
  return offset * std::log(odds * (rest + 1) / (mode + 1)) -
         (successes + 0.5) * std::log1p(offset / (mode + 1)) -
         (failures + 0.5) * std::log1p(-offset / (rest + 1)) + stirling_error(mode) -
         stirling_error(successes) + stirling_error(rest) - stirling_error(failures);
}

std::int64_t by_rejection(Random& random, std::int64_t trials, double p) {
  const double mean = static_cast<double>(trials) * p, variance = mean * (1 - p),
               spread = std::sqrt(variance);
  const auto whole_mode = static_cast<std::int64_t>(mean + p);
  const auto mode = static_cast<double>(whole_mode);
  const auto rest = static_cast<double>(trials - whole_mode);
  const double b = 1.15 + 2.53 * spread, a = -0.0873 + 0.0248 * b + 0.01 * p;
  const double centre = (mean - mode) + 0.5;
  for (;;) {
    const double u = random.uniform() - 0.5, v = random.uniform(), margin = 0.5 - std::abs(u);
    const double offset = std::floor((2 * a / margin + b) * u + centre);
    if (offset < -mode || offset > rest) continue;
    const std::int64_t candidate = whole_mode + static_cast<std::int64_t>(offset);
    if (margin >= 0.07 && v <= 0.92 - 4.2 / b) return candidate;
    const double level = std::log(v * (2.83 + 5.1 / b) * spread / (a / (margin * margin) + b));
    // Kachitvichyanukul and Schmeiser's bound on how far the ratio is from a normal one.
    const double d = std::abs(offset), normal = -d * d / (2 * variance);
    const double slack = d / variance * ((d * (d / 3 + 0.625) + 1.0 / 6) / variance + 0.5);
    const bool decided = d < variance / 2 - 1 && std::abs(level - normal) > slack;
    if (level <= (decided ? normal : log_mass_ratio(mode, rest, p / (1 - p), offset))) {
      return candidate;
    }
  }
}

}  // namespace

SmallCount::SmallCount(double log_zero, double rate, double decline, double largest)
    : rate_(rate), decline_(decline), largest_(largest) {
  if (log_zero > -0.5) {
    positive_ = -std::expm1(log_zero);
    zero_ = 1 - positive_;
  } else {
    zero_ = std::exp(log_zero);
    positive_ = 1 - zero_;
  }
}

SmallCount SmallCount::binomial(double trials, double probability) {
  const double odds = probability / (1 - probability);
  return {trials * std::log1p(-probability), trials * odds, odds, std::min(trials, 4 * max_mean)};
}

SmallCount SmallCount::poisson(double mean) { return {-mean, mean, 0, 4 * max_mean}; }

std::int64_t SmallCount::at(double u) const {
  if (!(u < positive_)) return 0;
  double count = 1;
  for (double mass = zero_ * rate_; u > mass && count < largest_; ++count) {
    u -= mass;
    mass *= (rate_ - decline_ * count) / (count + 1);
  }
  return static_cast<std::int64_t>(count);
}

std::int64_t binomial(Random& random, std::int64_t trials, double probability) {
  if (trials <= 0 || !(probability > 0)) return 0;
  if (probability > 0.5) return trials - binomial(random, trials, 1 - probability);
  const double mean = static_cast<double>(trials) * probability;
  if (mean >= 10) return by_rejection(random, trials, probability);
  const double u = random.uniform();
  if (u >= mean) return 0;  // P(positive) is at most the mean.
  return SmallCount::binomial(static_cast<double>(trials), probability).at(u);
}

}  // namespace hopdist::chain
