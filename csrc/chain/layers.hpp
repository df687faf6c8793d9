// One breadth-first search of a block model, as counts of nodes of each type.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "chain/variates.hpp"
#include "runtime/random.hpp"

namespace hopdist::chain {

struct Blocks {
  std::int64_t types;
  const double* hazards;  // -log(1 - P), finite, from as_strips().
  const double* counts;
  bool drawn;  // Whether nodes draw their types; if not, the counts are whole.
  // If not null, each type's chance of being off the giant component, and minus its logarithm.
  // Layers are then drawn from a law that favours such nodes.
  const double* tilt;
  const double* log_tilt;
};

// What decides a small layer: one uniform for its size, and one for each of its first few types.
using Uniforms = std::array<double, 7>;

class Layers {
 public:
  Layers(const Blocks& blocks, std::int64_t source);

  // The last layer's nodes of each type.
  const std::vector<double>& frontier() const { return frontier_; }

  // The targets of each type that no layer has reached: a count of nodes where sizes are fixed,
  // and otherwise (or if the type has none) the chance of one extra node.
  const std::vector<double>& left() const { return left_; }
  void drop_target(std::int64_t type) { left_[type] = 0; }

  // To be filled with the product of the frontier and the hazards, before expose().
  double* hazard() { return hazard_.data(); }

  // Works out the law of the next layer, and writes how much of left() it is expected to reach.
  // Returns the logarithm of this step's likelihood ratio, which is 0 without a tilt.
  double expose(double* reached);

  // The expected size of the next layer, or a little more.
  double mean() const { return mean_; }

  // The law of the one count that decides the next layer's size, if that count is small.
  std::optional<SmallCount> small_count() const;

  // Make the next layer the frontier, by that law or by chance alone. They return whether it has a
  // node.
  bool advance(Random& random, const SmallCount& law, const Uniforms& given);
  bool advance(Random& random);

 private:
  double expose_drawn(double* reached);
  double expose_fixed(double* reached);
  std::int64_t pick_type(double uniform) const;
  void deal(Random& random, std::int64_t count);

  const Blocks* blocks_;
  std::vector<double> frontier_, left_, hazard_;
  std::vector<double> chance_;      // Drawn: a type's weight in the layer. Fixed: a node's chance.
  std::vector<double> cumulative_;  // Running sums of the types' weights in the next layer.
  double others_ = 0;               // Drawn: the unseen nodes, less the target.
  double probability_ = 0;          // Drawn: the chance that each of them is in the next layer.
  double mean_ = 0;
};

}  // namespace hopdist::chain
