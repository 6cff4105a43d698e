#include "solvers/modal/basis/robin_roots.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/modal/basis/trig_sum.hpp"

namespace modejump {
namespace {

constexpr long double pi = std::numbers::pi_v<long double>;

/// Where `is_past` turns true between nearly 0 and `high`, to full relative accuracy.
template <class Predicate>
long double bisect(long double high, Predicate is_past) {
  long double low = 1e-200L;
  while (high - low > 4e-19L * high) {
    const long double middle = high > 4 * low ? std::sqrt(low) * std::sqrt(high) : (low + high) / 2;
    if (middle <= low || middle >= high) break;
    (is_past(middle) ? high : low) = middle;
  }
  return (low + high) / 2;
}

/// sinh(kappa s) / sinh(kappa cells), without overflow.
template <class Number>
Number sinh_profile(Number kappa, Index s, Index cells) {
  return std::exp(-kappa * (cells - s)) * std::expm1(-2 * kappa * s) /
         std::expm1(-2 * kappa * cells);
}

}  // namespace

RobinRoots::RobinRoots(const Axis& axis)
    : cells_(axis.cells),
      node_(axis.centering == Centering::node),
      spacing_(Real{axis.size} / axis.cells) {
  constexpr Real infinite = 1e300L;  // stands for a Dirichlet wall, and can still be squared
  for (const int side : {0, 1}) {
    gamma_[side] =
        axis.fixes_value(side) ? infinite : std::min(infinite, axis.beta[side] * spacing_);
  }
}

RobinWave RobinRoots::wave(Index mode) const {
  return mode > 0 && mode + 1 < cells_ ? inner_wave(mode) : outer_wave(mode);
}

RobinTopMode RobinRoots::top_mode(Index mode) const {
  if (mode > waves()) return wall_mode(true);
  // This one leaves the band of waves as the walls get stiffer.
  return gamma_[0] * gamma_[1] * cells_ <= gamma_[0] + gamma_[1] ? last_wave() : wall_mode(false);
}

long double RobinRoots::slope(HalfAngle half) const {
  return std::abs(2 * (node_ ? half.sine * half.cosine : half.sine / half.cosine));
}

RobinWave RobinRoots::wave_at(Real surplus, HalfAngle half, std::array<double, 2> phase) const {
  const Real s = slope(half);
  Real double_angles = 0;  // sin(2 theta), summed over the walls
  for (const Real gamma : gamma_) double_angles += 2 * s * gamma / (s * s + gamma * gamma);
  const Real root = 2 * half.sine / spacing_;
  const Real ends = double_angles * (node_ ? 1 - 2 * half.sine * half.sine : 1);
  return {static_cast<double>(surplus), phase, static_cast<double>(root * root),
          static_cast<double>(cells_ / 2.0L + ends / (8 * half.sine * half.cosine))};
}

/// Newton's method. With omega at least pi / cells from 0 and from pi, the sum of the walls' theta
/// changes by at most 1 / pi of the surplus, so it converges from anywhere.
RobinWave RobinRoots::inner_wave(Index mode) const {
  Real surplus = pi / 2;
  for (Real step = pi;; surplus = std::clamp<Real>(surplus + step, 0, pi)) {
    const auto [sine, cosine] = sine_and_cosine((mode * pi + surplus) / (2 * cells_));
    const Real s = slope({sine, cosine});
    std::array<double, 2> phase{};
    Real rate = 0;
    for (const int side : {0, 1}) {
      phase[side] = std::atan2(static_cast<double>(s), static_cast<double>(gamma_[side]));
      rate += gamma_[side] / (s * s + gamma_[side] * gamma_[side]);
    }
    const Real sum_of_thetas = pi - phase[0] - phase[1];
    if (!(std::abs(step) > 1e-9L)) return wave_at(sum_of_thetas, {sine, cosine}, phase);
    rate *= (node_ ? 1 - 2 * sine * sine : 1 / (cosine * cosine)) / cells_;
    step = (sum_of_thetas - surplus) / (1 + rate);
  }
}

/// The root is the surplus. If omega can come near pi, it is pi less that, so that the distance
/// from pi keeps its digits.
RobinWave RobinRoots::outer_wave(Index mode) const {
  const bool mirrored = mode + 1 == cells_ && (mode > 0 || gamma_[0] + gamma_[1] > 1);
  const auto half_angle = [&](Real root) {
    const Real angle = root / (2 * cells_);
    return mirrored ? HalfAngle{std::cos(angle), std::sin(angle)}
                    : HalfAngle{std::sin(angle), std::cos(angle)};
  };
  const Real root = bisect(pi, [&](Real trial) {
    const Real s = slope(half_angle(trial));
    const Real real_part = s * s - gamma_[0] * gamma_[1];
    return trial > std::atan2(s * (gamma_[0] + gamma_[1]), mirrored ? -real_part : real_part);
  });
  const HalfAngle half = half_angle(root);
  const auto phase = [&](int side) {
    return static_cast<double>(std::atan2(slope(half), gamma_[side]));
  };
  return wave_at(mirrored ? pi - root : root, half, {phase(0), phase(1)});
}

/// A wave of frequency pi - nu, where nu may be too small to survive the subtraction.
RobinTopMode RobinRoots::last_wave() const {
  const Real nu = bisect(pi / cells_, [&](Real trial) {
    const Real s = std::abs(std::sin(trial));
    return trial * cells_ > std::atan2(s, gamma_[0]) + std::atan2(s, gamma_[1]);
  });
  const int stiffer = gamma_[1] > gamma_[0] ? 1 : 0;
  const Real phase = std::atan2(std::abs(std::sin(nu)), gamma_[stiffer]);
  return {static_cast<double>((2 + 2 * std::cos(nu)) / spacing_ / spacing_),
          [=, cells = cells_](Index j) {
            const Real angle = phase - nu * (stiffer == 0 ? j : cells - j);
            return static_cast<double>(sine_and_cosine(angle)[0]);
          }};
}

/// The envelope is a sum of sinh(kappa s) from both ends. Its two end values are a null vector of a
/// symmetric 2 x 2 matrix whose eigenvalues rise with kappa.
RobinTopMode RobinRoots::wall_mode(bool highest) const {
  const int stiffer = gamma_[1] > gamma_[0] ? 1 : 0;
  const Real gap = gamma_[stiffer] - gamma_[1 - stiffer];
  const auto coupling = [&](Real kappa) { return sinh_profile(kappa, 1, cells_); };
  // The tangent of the rotation that makes the matrix diagonal.
  const auto tangent = [&](Real kappa) {
    const Real twice = 2 * coupling(kappa);
    return gap == 0 ? 1 : twice / (gap + std::hypot(gap, twice));
  };
  const Real gamma = gamma_[highest ? stiffer : 1 - stiffer];
  const Real kappa = bisect(std::asinh(gamma) + 4, [&](Real trial) {
    const Real shift = tangent(trial) * coupling(trial);
    return std::sinh(trial) / std::tanh(trial * cells_) + (highest ? -shift : shift) > gamma;
  });

  const auto on_stiffer = static_cast<double>(highest ? 1 : -tangent(kappa));
  const auto on_softer = static_cast<double>(highest ? tangent(kappa) : 1);
  return {static_cast<double>((2 + 2 * std::cosh(kappa)) / spacing_ / spacing_),
          [=, rate = static_cast<double>(kappa), cells = cells_](Index j) {
            const Index s = stiffer == 1 ? j : cells - j;
            return on_stiffer * sinh_profile(rate, s, cells) +
                   on_softer * sinh_profile(rate, cells - s, cells);
          }};
}

}  // namespace modejump
