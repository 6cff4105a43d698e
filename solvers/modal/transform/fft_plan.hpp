// y[j] = sum over k of x[k] exp(2 pi i j k / size), in place: x in order, y[j] at position[j].
// A plan is tables alone and takes no measurement. The kernels run it.
#pragma once

#include <memory>
#include <vector>

#include "solvers/problem/box.hpp"

namespace modejump {

struct Complex {
  double re = 0;
  double im = 0;
};

/// exp(i pi p / q)
Complex unit_root(Index p, Index q);

/// A length with a larger prime factor is transformed by Bluestein's convolution.
constexpr int largest_radix = 61;
bool is_convolved(Index length);

struct FftStage {
  int radix = 0;
  Index length = 0;               ///< of the sequences that it splits
  std::vector<Complex> twiddles;  ///< radix - 1 for each butterfly
  std::vector<Complex> roots;     ///< of unity, of order radix
};

struct FftPlan {
  explicit FftPlan(Index length);

  Index size;
  std::vector<int> position;
  std::vector<FftStage> stages;

  std::shared_ptr<const FftPlan> convolution;  ///< in place of stages
  std::vector<Complex> chirp;
  std::vector<Complex> chirp_spectrum;

  /// Elements of workspace.
  Index work() const { return convolution ? convolution->size : 0; }
};

/// The least length from `least` on that is a power of two times 1, 3 or 5.
Index fast_length(Index least);

/// The prime factors of `n`, rising.
std::vector<Index> prime_factors(Index n);

}  // namespace modejump
