#pragma once

#include <cmath>
#include <random>

namespace modejump::testing {

/// The standard fixes the engine's output, but not that of its distributions.
class Dice {
 public:
  explicit Dice(int seed) : engine_(seed) {}
  int below(int count) { return static_cast<int>(engine_() % count); }
  bool one_in(int count) { return below(count) == 0; }
  double real(double low, double high) { return low + (high - low) * below(1 << 30) / (1 << 30); }
  double decades(double low, double high) { return std::pow(10, real(low, high)); }

 private:
  std::mt19937_64 engine_;
};

}  // namespace modejump::testing
