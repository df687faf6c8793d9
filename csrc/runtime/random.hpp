// Random streams: xoshiro256++ (Blackman and Vigna), keyed by a seed and a stream number.
//
// A stream belongs to a fixed block of work, never to a thread, so results do not depend on how
// the work is shared out. Seed and stream are hashed together, so nearby keys are unrelated.
#pragma once

#include <cstdint>

namespace hopdist {

class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream) {
    constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
    for (auto& word : state_) {
      seed += golden;
      word = mix(mix(seed) ^ mix(stream + golden));
    }
  }

  std::uint64_t bits() {
    const std::uint64_t result = rotate(state_[0] + state_[3], 23) + state_[0];
    const std::uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = rotate(state_[3], 45);
    return result;
  }

  // Uniform on the open interval (0, 1).
  double uniform() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }

  // Exactly uniform on [0, bound), for bound > 0, by Lemire's multiply-and-reject method.
  std::uint64_t below(std::uint64_t bound) {
    for (;;) {
      const auto product = static_cast<__uint128_t>(bits()) * bound;
      const auto low = static_cast<std::uint64_t>(product);
      if (low >= bound || low >= -bound % bound) return static_cast<std::uint64_t>(product >> 64);
    }
  }

 private:
  static std::uint64_t rotate(std::uint64_t x, int by) { return (x << by) | (x >> (64 - by)); }

  // The SplitMix64 finaliser.
  static std::uint64_t mix(std::uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  std::uint64_t state_[4];
};

}  // namespace hopdist
