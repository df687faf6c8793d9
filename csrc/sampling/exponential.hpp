// Standard exponential variates by the ziggurat method (Marsaglia and Tsang).
//
// The density is covered by 256 layers of equal area. A point drawn in one of them nearly always
// lies left of the layer above, and is then accepted with one comparison and no logarithm.
#pragma once

#include <cmath>
#include <cstdint>

#include "runtime/random.hpp"

namespace hopdist::sampling {

struct Ziggurat {
  static constexpr int layers = 256;
  // Where the tail starts: the value at which the top layer ends at the density's peak.
  static constexpr double tail = 7.69711747013104972;

  Ziggurat() {
    const double area = (tail + 1) * std::exp(-tail);
    width[0] = tail + 1;
    width[1] = tail;
    for (int layer = 1; layer < layers; ++layer) {
      height[layer] = std::exp(-width[layer]);
      width[layer + 1] = -std::log(height[layer] + area / width[layer]);
    }
    width[layers] = 0;
    height[layers] = 1;
  }

  double width[layers + 1] = {};
  double height[layers + 1] = {};  // Of each layer's lower side.
};

inline const Ziggurat ziggurat;

[[gnu::always_inline]] inline double exponential(Random& random) {
  for (;;) {
    const std::uint64_t bits = random.bits();
    const auto layer = bits % Ziggurat::layers;
    const double x = static_cast<std::int64_t>(bits >> 11) * 0x1p-53 * ziggurat.width[layer];
    if (__builtin_expect(x < ziggurat.width[layer + 1], 1)) return x;
    const double share = random.uniform();
    if (layer == 0) return Ziggurat::tail - std::log(share);
    const double low = ziggurat.height[layer], high = ziggurat.height[layer + 1];
    if (low + share * (high - low) < std::exp(-x)) return x;
  }
}

}  // namespace hopdist::sampling
