// Applies an Evolution to vectors of modes. With z = dt P / m,
// g = (1 - (1 - theta) z) / (1 + theta z), and g^n is formed from log1p so that it keeps its digits
// where g is within rounding of 1 or -1.
#pragma once

#include "solvers/modal/kernels/elementary.hpp"
#include "solvers/modal/kernels/kernels.hpp"

namespace modejump::MODEJUMP_ISA {

struct Power {
  Vec log{};  ///< of the magnitude
  Vec sign = broadcast(1);
};

/// Multiplies `power` by g^steps.
MODEJUMP_INLINE void take_steps(Power& power, Scheme scheme, Vec z, Level steps) {
  Vec y;         // 1 / |g| - 1, or |g| - 1 for the explicit scheme
  Vec positive;  // has the sign of g
  if (scheme == Scheme::backward_euler) {
    positive = 1 + z;
    y = positive < 0 ? -2 - z : z;
  } else if (scheme == Scheme::crank_nicolson) {
    positive = 2 - magnitude(z);
    y = clamp(z, -2, 2) / magnitude(1 - z / 2);
  } else {
    positive = 1 - z;
    y = positive < 0 ? z - 2 : -z;
  }
  const auto count = static_cast<double>(scheme == Scheme::forward_euler ? steps : -steps);
  power.log += count * log_one_plus(y > 1e300 ? broadcast(1e300) : y);
  if (steps % 2 == 1) power.sign = positive < 0 ? -power.sign : power.sign;
}

/// The evolved coefficients of `modes`, from `first` on.
MODEJUMP_INLINE Vec evolved(const Evolution& evolution, const ModeRun& modes, Index first) {
  const Index count = modes.count - first;
  const Vec eigenvalue = load(modes.eigenvalues + first, count) + modes.shift;
  Vec p = broadcast(evolution.polynomial[evolution.degree]);
  for (int power = evolution.degree - 1; power >= 0; --power) {
    p = p * eigenvalue + evolution.polynomial[power];
  }
  const Vec forcing = modes.forcing != nullptr ? load(modes.forcing + first, count) : Vec{};
  if (evolution.steady) return p == 0 ? Vec{} : forcing / p;

  Power power;
  const Vec z = p * evolution.step;
  if (evolution.scheme == Scheme::exact) power.log = p * -evolution.elapsed;
  if (evolution.damped_steps > 0) {
    take_steps(power, Scheme::backward_euler, z, evolution.damped_steps);
  }
  if (evolution.steps > 0) take_steps(power, evolution.scheme, z, evolution.steps);
  const Exponential g = exponential(power.log);

  Vec result{};
  if (modes.initial != nullptr) result = load(modes.initial + first, count) * power.sign * g.value;
  if (modes.forcing != nullptr) {
    const Vec settled = power.sign < 0 ? 1 + g.value : -g.minus_one;
    const auto still = magnitude(p * evolution.elapsed) < 1e-100;
    result += forcing * (still ? broadcast(evolution.elapsed) : settled / p);
  }
  return result;
}

inline void evolve(const Evolution& shared, const ModeRun& run, double* out) {
  const Evolution evolution = shared;  // copies that no store can alias
  const ModeRun modes = run;
  for (Index i = 0; i < modes.count; i += width) {
    store(out + i, evolved(evolution, modes, i), modes.count - i);
  }
}

}  // namespace modejump::MODEJUMP_ISA
