// The random factor W by which a source's layers exceed their mean, given that they do not die out.
#pragma once

#include <array>
#include <vector>

#include "recursion/operator.hpp"

namespace hopdist {

// 1 - E exp(-y W) at each y of transform_points().
constexpr int transform_size = 24;
using Transform = std::array<double, transform_size>;
const Transform& transform_points();

// The transform for each source, or nothing of use where its weight is 0. `reversed` is a closed
// operator with every edge turned round, and `on` is each type's chance not to die out.
std::vector<Transform> growth_transforms(const Operator& reversed, const double* on,
                                         const std::int64_t* sources, const double* weights,
                                         std::int64_t count, Job& job);

// A few values that stand for W. Their weights sum to 1, and their mean is 1.
struct GrowthRule {
  std::array<double, growth_values> values, weights;
};

GrowthRule fit_rule(const Transform& transform);

}  // namespace hopdist
