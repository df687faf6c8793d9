// Sharing the tiles of the recursion in recursion.hpp out among threads, and collecting their rows.
//
// A tile runs until all its sources have converged, so tiles differ in their number of rows. Each
// keeps its own [length][source][target] table, less the axes that the output pools.
#include "recursion/recursion.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "recursion/tile_run.hpp"

namespace hopdist {
namespace {

class Predictor {
 public:
  Predictor(const Operator& matrix, const Prediction& prediction, Job& job)
      : matrix_(matrix),
        asked_(prediction),
        job_(job),
        spread_(prediction.reversed ? min_lanes : 1),
        lanes_(matrix.lanes(prediction.source_count * spread_)),
        width_(lanes_ / spread_),
        by_target_(prediction.output == Output::pair || prediction.output == Output::moments),
        targets_(by_target_ ? prediction.target_count : 1) {}

  Predicted run() {
    const std::int64_t tiles = (asked_.source_count + width_ - 1) / width_;
    if (asked_.reversed) {
      transforms_ = growth_transforms(*asked_.reversed, asked_.on_giant, asked_.sources,
                                      asked_.source_weights, asked_.source_count, job_);
    }
    result_.tiles.resize(tiles);
    result_.rest.resize(asked_.output == Output::moments ? 0 : asked_.source_count * targets_);
    result_.converged.resize(asked_.source_count);
    std::vector<std::unique_ptr<TileRun>> runs(job_.threads());
    parallel_for(job_, tiles, [&](std::int64_t tile, int worker) {
      if (!runs[worker]) runs[worker] = std::make_unique<TileRun>(matrix_, asked_, lanes_, job_);
      keep(tile, run_tile(*runs[worker], tile * width_));
    });
    if (asked_.output == Output::network) result_.tiles.assign(1, std::move(total_));
    return std::move(result_);
  }

 private:
  TileResult run_tile(TileRun& run, std::int64_t first) {
    const int count = static_cast<int>(std::min<std::int64_t>(width_, asked_.source_count - first));
    const double* weights = asked_.source_weights + first;
    TileResult out{first, 0, asked_.output == Output::network ? 1 : count * targets_, {}};
    if (asked_.output == Output::moments) add_rows(out, 2);
    run.start(first, count, transforms_.data());
    for (std::int64_t length = 1; length <= asked_.max_length && !run.all_converged(); ++length) {
      job_.check();
      run.next_length();
      if (asked_.output != Output::moments) add_rows(out, 1);
      record(run, count, weights, static_cast<double>(length), out);
    }
    for (int source = 0; source < count; ++source) {
      result_.converged[first + source] = run.converged(source);
      for (std::int64_t t = 0; t < targets_ && asked_.output != Output::moments; ++t) {
        const double rest =
            by_target_ ? run.survival(source, asked_.targets[t]) : run.pooled_survival(source);
        result_.rest[(first + source) * targets_ + t] = weights[source] * rest;
      }
    }
    out.mass.shrink_to_fit();
    job_.advance(count);
    return out;
  }

  // Adds one length to the last row, or to both rows of moments.
  void record(const TileRun& run, int count, const double* weights, double length,
              TileResult& out) const {
    double* row = out.mass.data() + (out.rows - 1) * out.columns;
    if (!by_target_) {
      for (int source = 0; source < count; ++source) {
        row[asked_.output == Output::source ? source : 0] +=
            weights[source] * run.pooled_mass(source);
      }
      return;
    }
    constexpr std::int64_t strip = 64;  // Turns [target][lane] round within the L1 cache.
    for (std::int64_t begin = 0; begin < targets_; begin += strip) {
      for (int source = 0; source < count; ++source) {
        for (std::int64_t t = begin; t < std::min(begin + strip, targets_); ++t) {
          const double mass = weights[source] * run.mass(source, asked_.targets[t]);
          if (asked_.output == Output::pair) {
            row[source * targets_ + t] = mass;
          } else {
            out.mass[source * targets_ + t] += mass;
            row[source * targets_ + t] += length * mass;
          }
        }
      }
    }
  }

  void add_rows(TileResult& out, int rows) {
    out.rows += rows;
    // In the end every source gets as many lengths as the one that needs most.
    const double width = asked_.output == Output::network ? 1 : asked_.source_count * targets_;
    if (8 * width * static_cast<double>(out.rows) > asked_.max_bytes) throw TooLarge(out.rows);
    out.mass.resize(out.rows * out.columns);
  }

  // A network's tiles are added up in order as they come in, so that few are held at a time.
  void keep(std::int64_t tile, TileResult out) {
    const std::lock_guard<std::mutex> hold(lock_);
    result_.tiles[tile] = std::move(out);
    if (asked_.output != Output::network) return;
    for (; folded_ < result_.tiles.size() && result_.tiles[folded_].columns > 0; ++folded_) {
      const std::vector<double> mass = std::move(result_.tiles[folded_].mass);
      total_.rows = std::max(total_.rows, result_.tiles[folded_].rows);
      total_.mass.resize(total_.rows);
      for (std::size_t row = 0; row < mass.size(); ++row) total_.mass[row] += mass[row];
    }
  }

  const Operator& matrix_;
  const Prediction& asked_;
  Job& job_;
  const int spread_, lanes_, width_;  // Lanes a source, lanes a tile, and sources a tile.
  const bool by_target_;
  const std::int64_t targets_;
  std::vector<Transform> transforms_;
  Predicted result_;
  std::mutex lock_;
  TileResult total_{0, 0, 1, {}};
  std::size_t folded_ = 0;
};

}  // namespace

Predicted predict(const Operator& matrix, const Prediction& prediction, Job& job) {
  return Predictor(matrix, prediction, job).run();
}

}  // namespace hopdist
