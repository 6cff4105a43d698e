#include "solvers/modal/transform/gridding.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/modal/basis/trig_sum.hpp"
#include "solvers/modal/transform/fft_plan.hpp"

namespace modejump {
namespace {

constexpr Index window_taps = Gridding::window;
/// The window is I0(beta sqrt(1 - x^2)) for |x| <= 1. Just under 3 pi taps / 4, this ends the main
/// lobe of its transform where the first alias begins.
constexpr double kaiser_beta = 42.25;
constexpr int taylor_terms = 20;

using Taps = std::array<double, window_taps>;

/// Each tap's Taylor series in the offset of the window, which is at most 1/2. The window's
/// integral is 1.
std::array<Taps, taylor_terms> expand_window() {
  using Real = long double;
  constexpr Real step = 2.0L / window_taps;
  const Real integral = window_taps * std::sinh(Real{kaiser_beta}) / kaiser_beta;
  std::array<Taps, taylor_terms> table{};
  for (Index tap = 0; tap < window_taps; ++tap) {
    // I0 is the sum of (beta^2 (1 - x^2) / 4)^k / k!^2: Horner's rule, on polynomials.
    const Real x = (tap + 0.5L) * step - 1;
    std::array<Real, taylor_terms + 2> padded{};
    Real* series = &padded[2];
    for (int k = 64; k > 0; --k) {
      const Real factor = Real{kaiser_beta} * kaiser_beta / (4 * k * k);
      for (int i = taylor_terms - 1; i >= 0; --i) {
        series[i] = factor * ((1 - x * x) * series[i] + 2 * x * step * series[i - 1] -
                              step * step * series[i - 2]);
      }
      series[0] += 1;
    }
    for (int i = 0; i < taylor_terms; ++i)
      table[i][tap] = static_cast<double>(series[i] / integral);
  }
  return table;
}

Taps sample_window(double offset) {
  static const auto table = expand_window();
  Taps values = table.back();
  for (int i = taylor_terms - 2; i >= 0; --i) {
#pragma GCC unroll 18
    for (Index tap = 0; tap < window_taps; ++tap)
      values[tap] = values[tap] * offset + table[i][tap];
  }
  return values;
}

}  // namespace

Gridding::Gridding(const RobinModes& modes)
    : modes_(&modes), period_(period_of(modes.axis())), centre_(modes.axis().points() / 2) {}

Index Gridding::period_of(const Axis& axis) { return 4 * fast_length((axis.cells + 1) / 2); }

Gridding::Footprint Gridding::footprint(Index wave) const {
  // The frequency is (wave + surplus / pi) period / length. Integers keep its large part exact.
  const Index length = 2 * modes_->axis().cells;
  const long double beyond = modes_->surplus(wave) * std::numbers::inv_pi_v<long double>;
  const long double rest = (wave * period_ % length + beyond * period_) / length;
  const auto whole = static_cast<Index>(static_cast<double>(rest));
  const Taps weights = sample_window(static_cast<double>(rest - whole - 0.5L));
  const Index lowest = wave * period_ / length + whole - window_taps / 2 + 1;

  const auto angle = sine_and_cosine(modes_->angle(wave, centre_));
  const auto on_cosines = static_cast<double>(angle[0]);
  const auto on_sines = static_cast<double>(angle[1]);
  const Index highest = period_ / 2;
  Footprint result{2 * std::clamp<Index>(lowest, 0, highest + 1 - window_taps)};
  for (Index tap = 0; tap < window_taps; ++tap) {
    // Frequencies beyond either end are mirrored, which turns their sines over.
    const Index m = lowest + tap;
    const Index term = 2 * (m > highest ? period_ - m : std::abs(m)) - result.first_term;
    const double sign = m == 0 || m == highest ? 0 : m < 0 || m > highest ? -1 : 1;
    result.weights[term] += weights[tap] * on_cosines;
    result.weights[term + 1] += weights[tap] * on_sines * sign;
  }
  return result;
}

/// The window's transform is proportional to sinh(root) / root.
double Gridding::correction(Index point) const {
  const long double a = std::numbers::pi_v<long double> * window_taps * (point - centre_) / period_;
  const long double root = std::sqrt(kaiser_beta * kaiser_beta - a * a);
  const auto exponent = static_cast<double>(kaiser_beta - root);
  return static_cast<double>(root / kaiser_beta * std::exp(exponent) *
                             (1 + (kaiser_beta - root - exponent)));
}

}  // namespace modejump
