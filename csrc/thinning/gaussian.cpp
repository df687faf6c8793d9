// Sampling with probability min(1, peak exp(-|x[i] - x[j]|² / 2)), by a dual walk of a k-d tree.
//
// Two cells have an envelope: the kernel at the least distance between their boxes. If it is nearly
// tight, or expects few candidates, they are drawn under it and thinned; otherwise the larger cell
// is halved. Every pair of points thus has its trial, however far apart they are, and there is no
// cut-off. Where boxes say little, as in high dimensions, the walk adds only a fraction to the cost
// of one constant envelope.
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "sampling/block_trials.hpp"
#include "thinning/kd_tree.hpp"
#include "thinning/thinning.hpp"

namespace hopdist::thinning {
namespace {

constexpr double few_candidates = 16;
constexpr double tight_surprise = 1;
constexpr std::int64_t piece_points = 1024;

// A surprise is minus the logarithm of a probability.
struct CellPair {
  std::int64_t a, b;
  double least_surprise, most_surprise;
  double envelope, candidates;
};

class GaussianWalk {
 public:
  GaussianWalk(Job& job, Points points, double peak)
      : tree_(job, points, std::max(4.0, 0.25 / peak)),
        dimension_(points.dimension),
        log_peak_(std::log(peak)) {}

  // Cuts the pairs into pieces of bounded work.
  void cut(Job& job, std::int64_t a, std::int64_t b, std::vector<CellPair>& pieces) const {
    job.check();
    const CellPair pair = examine(a, b);
    if (pair.candidates <= sampling::piece_work || std::max(size(a), size(b)) <= piece_points ||
        are_leaves(pair)) {
      if (pair.candidates > 0) pieces.push_back(pair);
      return;
    }
    halve(pair, [&](std::int64_t c, std::int64_t d) { cut(job, c, d, pieces); });
  }

  void walk(const CellPair& pair, Random& random, GraphBuilder::Sink& sink) const {
    if (pair.candidates <= few_candidates ||
        pair.most_surprise - pair.least_surprise <= tight_surprise || are_leaves(pair)) {
      draw(pair, random, sink);
    } else {
      halve(pair, [&](std::int64_t c, std::int64_t d) { walk(examine(c, d), random, sink); });
    }
  }

 private:
  std::int64_t size(std::int64_t cell) const { return tree_.positions(cell).size(); }
  bool are_leaves(const CellPair& pair) const {
    return tree_.is_leaf(pair.a) && tree_.is_leaf(pair.b);
  }
  double surprise(double squared_distance) const {
    return std::max(0.0, squared_distance / 2 - log_peak_);
  }

  CellPair examine(std::int64_t a, std::int64_t b) const {
    double nearest = 0, farthest = 0;
    for (std::int64_t axis = 0; axis < dimension_; ++axis) {
      const double above = tree_.low(b)[axis] - tree_.high(a)[axis];
      const double below = tree_.low(a)[axis] - tree_.high(b)[axis];
      const double gap = std::max(0.0, std::max(above, below)), span = std::min(above, below);
      nearest += gap * gap;
      farthest += span * span;
    }
    const double envelope = std::exp(-surprise(nearest));
    return {a, b, surprise(nearest), surprise(farthest), envelope, envelope * size(a) * size(b)};
  }

  // Visits pairs of smaller cells that cover the same pairs of points. Cell a never lies after b.
  template <class Visit>
  void halve(const CellPair& pair, Visit&& visit) const {
    const std::int64_t a = pair.a, b = pair.b;
    if (a == b) {
      visit(2 * a, 2 * a);
      visit(2 * a, 2 * a + 1);
      visit(2 * a + 1, 2 * a + 1);
    } else if (a < b) {  // The lower number is no deeper in the tree.
      visit(2 * a, b);
      visit(2 * a + 1, b);
    } else {
      visit(a, 2 * b);
      visit(a, 2 * b + 1);
    }
  }

  void draw(const CellPair& pair, Random& random, GraphBuilder::Sink& sink) const {
    const auto address = [this](std::int32_t column) { return tree_.point(column); };
    const auto thin = [&](std::int32_t row, std::int32_t column) {
      const double *x = tree_.point(row), *y = tree_.point(column);
      double squared = 0;
      for (std::int64_t axis = 0; axis < dimension_; ++axis) {
        squared += (x[axis] - y[axis]) * (x[axis] - y[axis]);
      }
      const bool kept = sampling::exponential(random) >= surprise(squared) - pair.least_surprise;
      sink.add(tree_.node(row), tree_.node(column), kept & (row < column));
    };
    sampling::draw_rectangle(random, tree_.positions(pair.a), tree_.positions(pair.b),
                             pair.envelope, address, thin);
  }

  KdTree tree_;
  std::int64_t dimension_;
  double log_peak_;
};

}  // namespace

Rows sample_gaussian(Job& job, Points points, double peak, double expected_edges,
                     std::uint64_t seed) {
  GraphBuilder builder(job, points.n, false, expected_edges, Arrival::any);
  if (points.n > 1 && peak > 0) {
    const GaussianWalk walk(job, points, peak);
    std::vector<CellPair> pieces;
    walk.cut(job, 1, 1, pieces);
    builder.add(pieces.size(), [&](std::int64_t piece, GraphBuilder::Sink& sink) {
      Random random(seed, piece);
      walk.walk(pieces[piece], random, sink);
    });
  }
  return builder.finish();
}

}  // namespace hopdist::thinning
