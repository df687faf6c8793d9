// One tile of sources on its way through the lengths. A thread reuses it for all its tiles.
#pragma once

#include "recursion/recursion.hpp"
#include "runtime/buffer.hpp"

namespace hopdist {

class TileRun {
 public:
  TileRun(const Operator& matrix, const Prediction& prediction, int lanes, Job& job);

  // Takes up `count` sources from number `first` on, at length 0.
  void start(std::int64_t first, int count);
  void next_length();

  bool converged(int lane) const { return quiet_[lane] >= patience_; }
  bool all_converged() const;

  // p at this length and the survival function: of one target, or weighted over all of them.
  double mass(int lane, std::int64_t target) const { return tile_.mass[at(target, lane)]; }
  double survival(int lane, std::int64_t target) const;
  double pooled_mass(int lane) const;
  double pooled_survival(int lane) const;

 private:
  std::size_t at(std::int64_t type, int lane) const {
    return static_cast<std::size_t>(type) * tile_.lanes + lane;
  }
  double weight(int lane, std::int32_t target) const;
  void clear();
  void widen(TypeRange rows);
  void write_first_step(int lane);
  bool may_resume(int lane) const;

  const Operator& matrix_;
  const Prediction& prediction_;
  Job& job_;
  const FirstStep first_step_;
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
};

}  // namespace hopdist
