#include "solvers/modal/basis/robin_modes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace modejump {
namespace {

using Real = long double;
constexpr Real pi = std::numbers::pi_v<Real>;
constexpr Real infinite = 1e300L;  // stands for a Dirichlet wall, and can still be squared
constexpr Real tiny = 1e-200L;

/// Where `is_past` turns true in (tiny, high), to full relative accuracy.
template <class Predicate>
Real bisect(Real high, Predicate is_past) {
  Real low = tiny;
  while (high - low > 4e-19L * high) {
    const Real middle = high > 4 * low ? std::sqrt(low) * std::sqrt(high) : (low + high) / 2;
    if (middle <= low || middle >= high) break;
    (is_past(middle) ? high : low) = middle;
  }
  return (low + high) / 2;
}

}  // namespace

RobinModes::RobinModes(const Axis& axis) : axis_(axis) {
  for (const int side : {0, 1}) {
    gamma_[side] = axis.fixes_value(side)
                       ? infinite
                       : std::min(infinite, Real{axis.beta[side]} * axis.size / axis.cells);
  }
  const bool node = axis.centering == Centering::node;
  const Index waves = node ? axis.cells - 1 : axis.cells;
  waves_.resize(waves);
  eigenvalues_.resize(waves);
  norms_.resize(waves);
#pragma omp parallel for if (waves > 64)
  for (Index mode = 0; mode < waves; ++mode) find_wave(mode);
  if (!node) return;

  // The next mode leaves the band of waves as the walls get stiffer.
  if (gamma_[0] * gamma_[1] * axis.cells <= gamma_[0] + gamma_[1]) {
    add_last_wave();
  } else {
    add_wall_mode(false);
  }
  if (axis.unknowns() > axis.cells) add_wall_mode(true);
}

void RobinModes::find_wave(Index mode) {
  const bool node = axis_.centering == Centering::node;
  const Real cells = axis_.cells;
  // The root is the surplus, which is the sum of the walls' theta. If omega can come near pi, the
  // root is pi less that, so that the distance from pi keeps its digits.
  const bool mirrored = mode + 1 == axis_.cells && (mode > 0 || gamma_[0] + gamma_[1] > 1);
  const auto half_angle = [&](Real root) {
    const Real angle = (mirrored ? root : mode * pi + root) / (2 * cells);
    return mirrored ? std::pair{std::cos(angle), std::sin(angle)}
                    : std::pair{std::sin(angle), std::cos(angle)};
  };
  const auto slope = [&](Real root) {
    const auto [sine, cosine] = half_angle(root);
    return std::abs(2 * (node ? sine * cosine : sine / cosine));
  };
  const Real root = bisect(pi, [&](Real trial) {
    const Real s = slope(trial);
    const Real real_part = s * s - gamma_[0] * gamma_[1];
    return trial > std::atan2(s * (gamma_[0] + gamma_[1]), mirrored ? -real_part : real_part);
  });

  const auto [sine, cosine] = half_angle(root);
  const Real s = slope(root);
  Real double_angles = 0;  // sin(2 theta), summed over the walls
  for (const int side : {0, 1}) {
    waves_[mode].phase[side] = static_cast<double>(std::atan2(s, gamma_[side]));
    double_angles += 2 * s * gamma_[side] / (s * s + gamma_[side] * gamma_[side]);
  }
  waves_[mode].surplus = static_cast<double>(mirrored ? pi - root : root);
  eigenvalues_[mode] = static_cast<double>(std::pow(2 * sine * cells / axis_.size, 2));
  norms_[mode] = static_cast<double>(cells / 2 + double_angles * (node ? 1 - 2 * sine * sine : 1) /
                                                     (8 * sine * cosine));
}

/// The mode is (-1)^j envelope[j], and `eigenvalue` is in units of 1 / h^2.
void RobinModes::add_top_mode(Real eigenvalue, const std::vector<Real>& envelope) {
  Real peak = 0;
  for (const Real value : envelope) peak = std::max(peak, std::abs(value));
  std::vector<double>& values = top_modes_.emplace_back(envelope.size());
  Real norm = 0;
  for (Index j = 0; j <= axis_.cells; ++j) {
    const Real value = envelope[j] / peak;
    values[j] = static_cast<double>(j % 2 == 0 ? value : -value);
    norm += axis_.weight(j) * value * value;
  }
  eigenvalues_.push_back(static_cast<double>(eigenvalue / axis_.spacing() / axis_.spacing()));
  norms_.push_back(static_cast<double>(norm));
}

/// A wave of frequency pi - nu, where nu may be too small to survive the subtraction.
void RobinModes::add_last_wave() {
  const Index cells = axis_.cells;
  const Real nu = bisect(pi / cells, [&](Real trial) {
    const Real s = std::abs(std::sin(trial));
    return trial * cells > std::atan2(s, gamma_[0]) + std::atan2(s, gamma_[1]);
  });
  const int stiffer = gamma_[1] > gamma_[0] ? 1 : 0;
  const Real phase = std::atan2(std::abs(std::sin(nu)), gamma_[stiffer]);
  std::vector<Real> envelope(cells + 1);
  for (Index j = 0; j <= cells; ++j) {
    envelope[j] = std::sin(phase - nu * (stiffer == 0 ? j : cells - j));
  }
  add_top_mode(2 + 2 * std::cos(nu), envelope);
}

/// The envelope is a sum of sinh(kappa s) from both ends. Its two end values are a null vector of a
/// symmetric 2 x 2 matrix whose eigenvalues rise with kappa.
void RobinModes::add_wall_mode(bool highest) {
  const Index cells = axis_.cells;
  // sinh(kappa s) / sinh(kappa cells), without overflow.
  const auto profile = [&](Real kappa, Index s) {
    return std::exp(-kappa * (cells - s)) * std::expm1(-2 * kappa * s) /
           std::expm1(-2 * kappa * cells);
  };
  const int stiffer = gamma_[1] > gamma_[0] ? 1 : 0;
  const Real gap = gamma_[stiffer] - gamma_[1 - stiffer];
  const auto coupling = [&](Real kappa) { return profile(kappa, 1); };
  // The tangent of the rotation that makes the matrix diagonal.
  const auto tangent = [&](Real kappa) {
    const Real twice = 2 * coupling(kappa);
    return gap == 0 ? 1 : twice / (gap + std::hypot(gap, twice));
  };
  const Real gamma = gamma_[highest ? stiffer : 1 - stiffer];
  const Real kappa = bisect(std::asinh(gamma) + 4, [&](Real trial) {
    const Real shift = tangent(trial) * coupling(trial);
    return std::sinh(trial) / std::tanh(trial * cells) + (highest ? -shift : shift) > gamma;
  });

  const Real on_stiffer = highest ? 1 : -tangent(kappa);
  const Real on_softer = highest ? tangent(kappa) : 1;
  std::vector<Real> envelope(cells + 1);
  for (Index j = 0; j <= cells; ++j) {
    const Index s = stiffer == 1 ? j : cells - j;
    envelope[j] = on_stiffer * profile(kappa, s) + on_softer * profile(kappa, cells - s);
  }
  add_top_mode(2 + 2 * std::cosh(kappa), envelope);
}

double RobinModes::value(Index mode, Index point) const {
  if (mode >= std::ssize(waves_)) return top_modes_[mode - waves_.size()][point];
  // From the nearer wall, in half cells, with whole half-turns taken out in integers.
  const Index length = 2 * axis_.cells;
  const Index from_low = 2 * point + (axis_.centering == Centering::cell ? 1 : 0);
  const int side = 2 * from_low > length ? 1 : 0;
  const Index distance = side == 0 ? from_low : length - from_low;
  const Index half_turns = mode * distance / length;
  const Wave& wave = waves_[mode];
  const double angle =
      (std::numbers::pi * (mode * distance % length) + wave.surplus * distance) / length;
  const double value = std::sin(angle + wave.phase[side]);
  return (half_turns + side * mode) % 2 == 0 ? value : -value;
}

}  // namespace modejump
