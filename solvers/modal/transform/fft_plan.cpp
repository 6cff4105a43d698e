#include "solvers/modal/transform/fft_plan.hpp"

#include <algorithm>
#include <numeric>

#include "solvers/modal/basis/trig_sum.hpp"
#include "solvers/modal/kernels/kernels.hpp"
#include "solvers/problem/array.hpp"

namespace modejump {
namespace {

/// Odd radices first: they leave strides that do not collide in cache, and the last stage, which
/// needs no twiddles, gets the widest butterfly.
std::vector<int> choose_radices(const std::vector<Index>& factors) {
  auto twos = std::count(factors.begin(), factors.end(), 2);
  auto threes = std::count(factors.begin(), factors.end(), 3);
  std::vector<int> radices(factors.rbegin(), factors.rend() - twos - threes);
  for (; threes > 0; threes -= 2) radices.push_back(threes > 1 ? 9 : 3);
  if (twos == 1) radices.push_back(2);
  for (; twos >= 2 && twos % 3 != 0; twos -= 2) radices.push_back(4);
  for (; twos >= 3; twos -= 3) radices.push_back(8);
  return radices;
}

void plan_stages(FftPlan& plan, const std::vector<int>& radices) {
  Index length = plan.size;
  for (const int radix : radices) {
    FftStage& stage = plan.stages.emplace_back(FftStage{radix, length});
    for (int r = 0; r < radix; ++r) stage.roots.push_back(unit_root(2 * r, radix));
    stage.twiddles.reserve(length - length / radix);
    for (Index k = 0; k < length / radix; ++k) {
      for (int r = 1; r < radix; ++r) stage.twiddles.push_back(unit_root(2 * k * r, length));
    }
    length /= radix;
  }
  for (Index j = 0; j < plan.size; ++j) {
    Index digits = j;
    for (const FftStage& stage : plan.stages) {
      plan.position[j] += static_cast<int>(digits % stage.radix * (stage.length / stage.radix));
      digits /= stage.radix;
    }
  }
}

/// 2 j k = j^2 + k^2 - (j - k)^2 turns the sum into a convolution with a chirp.
void plan_convolution(FftPlan& plan) {
  plan.convolution = std::make_shared<FftPlan>(fast_length(2 * plan.size - 1));
  const Index padded = plan.convolution->size;
  const Index lines = kernels().lines;
  Array block(padded * lines, 0);
  for (Index k = 0; k < plan.size; ++k) {
    const Complex chirp = plan.chirp.emplace_back(unit_root(k * k, plan.size));
    for (const Index at : {k, (padded - k) % padded}) {
      block[at * lines] = chirp.re / padded;
      block[at * lines + lines / 2] = -chirp.im / padded;
    }
  }
  kernels().fft(*plan.convolution, block.data());
  for (Index k = 0; k < padded; ++k) {
    plan.chirp_spectrum.push_back({block[k * lines], block[k * lines + lines / 2]});
  }
  std::iota(plan.position.begin(), plan.position.end(), 0);
}

}  // namespace

Complex unit_root(Index p, Index q) { return {cos_pi(p, q), sin_pi(p, q)}; }

std::vector<Index> prime_factors(Index n) {
  std::vector<Index> factors;
  for (Index p = 2; p * p <= n; ++p) {
    for (; n % p == 0; n /= p) factors.push_back(p);
  }
  if (n > 1) factors.push_back(n);
  return factors;
}

Index fast_length(Index least) {
  Index best = 2 * least;
  for (Index length : {1, 3, 5}) {
    while (length < least) length *= 2;
    best = std::min(best, length);
  }
  return best;
}

bool is_convolved(Index length) {
  const std::vector<Index> factors = prime_factors(length);
  return !factors.empty() && factors.back() > largest_radix;
}

FftPlan::FftPlan(Index length) : size(length), position(length) {
  if (is_convolved(length)) {
    plan_convolution(*this);
  } else {
    plan_stages(*this, choose_radices(prime_factors(length)));
  }
}

}  // namespace modejump
