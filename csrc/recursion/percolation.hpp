// The largest solution of rho = 1 - exp(-M rho), for a small dense matrix M = P c in which every
// type reaches a supercritical part.
//
// Newton's method from above, on relative corrections, so that tiny entries are as precise as the
// rest. Its Jacobian is then diagonally dominant, and elimination needs no pivots.
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "runtime/job.hpp"

namespace hopdist {

// Solves size x size equations, whose right-hand side is one more column, and leaves x there.
inline void eliminate(std::size_t size, double* system) {
  const std::size_t width = size + 1;
  for (std::size_t pivot = 0; pivot < size; ++pivot) {
    double* const top = system + pivot * width;
    for (std::size_t j = width; j-- > pivot;) top[j] /= top[pivot];
    for (double* row = system; row < system + size * width; row += width) {
      const double factor = row[pivot];
      if (row == top || factor == 0) continue;
      for (std::size_t j = pivot; j < width; ++j) row[j] -= factor * top[j];
    }
  }
}

inline void solve_percolation(std::size_t size, const double* matrix, double* on, Job& job) {
  std::fill_n(on, size, 1.0);
  std::vector<double> system(size * (size + 1));
  double previous = INFINITY;
  for (int round = 0; round < 200; ++round) {
    job.check();
    for (std::size_t i = 0; i < size; ++i) {
      double* const row = &system[i * (size + 1)];
      double exposure = 0;
      for (std::size_t j = 0; j < size; ++j) exposure += row[j] = matrix[i * size + j] * on[j];
      const double slope = std::exp(-exposure) / on[i];
      for (std::size_t j = 0; j < size; ++j) row[j] = (i == j) - slope * row[j];
      row[size] = 1 + std::expm1(-exposure) / on[i];
    }
    eliminate(size, system.data());
    double change = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const double old = on[i], step = system[i * (size + 1) + size];
      on[i] = std::max(old * std::max(1 - step, 1e-8), 1e-300);
      change = std::max(change, std::abs(on[i] / old - 1));
    }
    // Converged, or down to rounding noise.
    if (change < 1e-9 || (previous <= change && change < 1e-3)) return;
    previous = change;
  }
  throw std::runtime_error("the percolation probabilities did not converge");
}

}  // namespace hopdist
