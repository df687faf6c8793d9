// Binomial and Poisson counts, exact up to rounding for any count and probability.
#pragma once

#include <cstdint>

#include "runtime/random.hpp"

namespace hopdist::chain {

// The law of a count with a modest mean, for drawing it by inversion.
class SmallCount {
 public:
  // Within these limits no term underflows, and a draw is cheap.
  static constexpr double max_mean = 100, max_probability = 0.9;

  static SmallCount binomial(double trials, double probability);
  static SmallCount poisson(double mean);

  double zero() const { return zero_; }
  double positive() const { return positive_; }

  // Lays 1, 2, 3, ... and last 0 along the unit interval, and returns the count at u. So
  // u * positive() draws a count given that it is positive, however unlikely that is.
  std::int64_t at(double u) const;

 private:
  SmallCount(double log_zero, double rate, double decline, double largest);

  // P(k + 1) / P(k) is (rate - decline k) / (k + 1).
  double zero_, positive_, rate_, decline_, largest_;
};

// Takes constant expected time.
std::int64_t binomial(Random& random, std::int64_t trials, double probability);

}  // namespace hopdist::chain
