// One tile of sources on its way through the lengths. A thread reuses it for all its tiles.
#pragma once

#include "recursion/growth.hpp"
#include "recursion/recursion.hpp"
#include "runtime/buffer.hpp"

namespace hopdist {

class TileRun {
 public:
  TileRun(const Operator& matrix, const Prediction& prediction, int lanes, Job& job);

  // Takes up `count` sources from number `first` on, at length 0. The branching method needs the
  // transforms of all the prediction's sources.
  void start(std::int64_t first, int count, const Transform* transforms);
  void next_length();

  // From here on, a source is given by its place in the tile.
  bool converged(int source) const { return quiet_[source] >= patience_; }
  bool all_converged() const;

  // p at this length and the survival function: of one target, or weighted over all of them.
  double mass(int source, std::int64_t target) const {
    return mixed(source, [&](int lane) { return tile_.mass[at(target, lane)]; });
  }
  double survival(int source, std::int64_t target) const;
  double pooled_mass(int source) const;
  double pooled_survival(int source) const;

 private:
  std::size_t at(std::int64_t type, int lane) const {
    return static_cast<std::size_t>(type) * tile_.lanes + lane;
  }
  // A source's value, from those of its lanes.
  template <class Value>
  double mixed(int source, Value&& value) const {
    if (!prediction_.reversed) return value(source);
    double sum = 0;
    for (int lane = source * min_lanes, end = lane + growth_values; lane < end; ++lane) {
      sum += growth_weights_[lane] * value(lane);
    }
    return sum;
  }
  double weight(int source, std::int32_t target) const;
  void clear();
  void widen(TypeRange rows);
  void write_first_step(int lane);
  void start_branching(int source, const Transform& transform);
  void step();
  bool may_resume(int lane) const;

  const Operator& matrix_;
  const Prediction& prediction_;
  Job& job_;
  const FirstStep first_step_;
  const Kernel<Mixture> branching_step_ = HOPDIST_ACTIVE_KERNELS(branching_step);
  const int patience_;
  Buffer<double> arrays_;
  Tile tile_;
  double* spare_;
  std::vector<double> weight_before_, weight_from_;  // Running sums of the targets' weights.
  TypeRange widened_{0, 0};                          // The rows whose targets the tile covers.
  std::int64_t first_ = 0, length_ = 0;
  int count_ = 0;
  int quiet_[max_lanes];  // For how many lengths each source has not moved.
  alignas(64) double pooled_[max_lanes], excess_[max_lanes];
  alignas(64) double growth_[max_lanes] = {};
  double growth_weights_[max_lanes] = {}, odds_[max_lanes / min_lanes] = {};
};

}  // namespace hopdist
