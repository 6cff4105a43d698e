#include "solvers/time/decay.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace modejump {
namespace {

using Phasor = std::complex<double>;

/// The sum of x^k / (k + order)!, for |x| below 1.
template <class Number>
Number taylor_tail(Number x, int order) {
  Number sum = 1;
  for (int k = order + 18; k > order; --k) sum = 1.0 + sum * x / static_cast<double>(k);
  return order == 2 ? sum / 2.0 : sum;
}

double angle_of(long double turns) {
  return static_cast<double>(2 * std::numbers::pi_v<long double> * (turns - std::round(turns)));
}

/// exp(re + 2 pi i turns) - 1, or with the exponential negated. Each part is accurate where it is
/// small.
Phasor exp_minus_one(double re, long double turns, bool negate) {
  if (negate && std::abs(angle_of(turns)) < 1)
    return -std::polar(std::exp(re), angle_of(turns)) - 1.0;
  const double im = angle_of(turns + (negate ? 0.5L : 0));
  const double half_sine = std::sin(im / 2);
  return {std::expm1(re) * std::cos(im) - 2 * half_sine * half_sine, std::exp(re) * std::sin(im)};
}

}  // namespace

Decay::Decay(const Clock& clock, Level level, double rate)
    : rate_(rate), discrete_(clock.has_levels()), log_(-rate) {
  if (!discrete_) return;
  theta_ = clock.theta(level);
  unit_ = clock.dt;
  const double z = rate * clock.dt;
  weight_ = clock.dt / (1 + theta_ * z);
  if (theta_ == 0) {
    negative_ = z > 1;
    log_ = std::log1p(negative_ ? z - 2 : -z);
  } else if (theta_ == 1) {
    negative_ = z < -1;
    log_ = -std::log1p(negative_ ? -2 - z : z);
  } else {
    negative_ = std::abs(z) > 2;
    log_ = -std::log1p(std::clamp(z, -2.0, 2.0) / std::abs(1 - z / 2));
  }
  log_ = std::max(log_, -1e3);  // g = 0 must survive being raised to the power 0
}

bool Decay::flips(double length) const { return negative_ && static_cast<Level>(length) % 2 == 1; }

double Decay::power(double length) const {
  const double magnitude = std::exp(length * log_);
  return flips(length) ? -magnitude : magnitude;
}

double Decay::constant(double length) const {
  if (std::abs(rate_ * unit_ * length) < 1e-100) return unit_ * length;
  return (flips(length) ? 1 - power(length) : -std::expm1(length * log_)) / rate_;
}

double Decay::ramp(double length) const {
  const double x = length * log_;
  if (negative_ || std::abs(x) >= 1) return (length - constant(length) / weight_) / rate_;
  // The line above cancels here. This is the same quotient with the leading terms taken out.
  const double sum = length * length * taylor_tail(x, 2);
  if (!discrete_) return sum;
  const double step = taylor_tail(log_, 1);
  return weight_ * (sum - length * taylor_tail(log_, 2)) / (step * step);
}

Phasor Decay::exponential(double length, Exponent exponent, long double total_turns, Phasor first,
                          Phasor last) const {
  // A geometric series in the ratio of g to the forcing's factor, or in its inverse: whichever does
  // not grow. Resonance is the ratio 1.
  const bool forcing_leads = log_ <= exponent.growth;
  const double direction = forcing_leads ? -1 : 1;
  const long double turns = direction * exponent.turns;
  const Phasor step{-std::abs(log_ - exponent.growth),
                    discrete_ ? angle_of(turns + (negative_ ? 0.5L : 0))
                              : static_cast<double>(2 * std::numbers::pi_v<long double> * turns)};
  const Phasor whole = length * step;
  Phasor series;
  if (std::abs(whole) < 1) {
    series = length * taylor_tail(whole, 1) / (discrete_ ? taylor_tail(step, 1) : 1.0);
  } else {
    series = exp_minus_one(whole.real(), direction * total_turns, flips(length)) /
             (discrete_ ? exp_minus_one(step.real(), turns, negative_) : step);
  }
  if (!discrete_) return series * (forcing_leads ? last : first * power(length));

  // The series starts from the forcing of the last step, or of the first.
  const Phasor other_end = theta_ == (forcing_leads ? 1 : 0)
                               ? 0.0
                               : std::polar(std::exp(direction * exponent.growth), angle_of(turns));
  if (forcing_leads) return weight_ * series * last * (theta_ + (1 - theta_) * other_end);
  return weight_ * series * first * power(length - 1) * (theta_ * other_end + (1 - theta_));
}

}  // namespace modejump
