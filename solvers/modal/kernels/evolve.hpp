// Applies an Evolution to batches of modes. With z = dt P / m,
// g = (1 - (1 - theta) z) / (1 + theta z), and g^n is formed from log1p so that it keeps its digits
// where g is within rounding of 1 or -1.
#pragma once

#include "solvers/modal/kernels/elementary.hpp"
#include "solvers/modal/kernels/kernels.hpp"

namespace modejump::MODEJUMP_ISA {

struct Power {
  Batch log = 0;  ///< of the magnitude
  Batch sign = 1;
};

/// Multiplies `power` by g^steps.
MODEJUMP_INLINE void take_steps(Power& power, Scheme scheme, const Batch& z, Level steps) {
  // 1 + y is 1 / |g|, or |g| for the explicit scheme. like_g has the sign of g.
  Batch y = scheme == Scheme::forward_euler ? -z : z;
  Batch like_g = 1 + y;
  if (scheme == Scheme::crank_nicolson) {
    like_g = 2 - magnitude(z);
    y = clamp(z, -2, 2) / magnitude(1 - z * 0.5);
  } else {
    y = if_less(like_g, 0, -2 - y, y);
  }
  const auto factor = static_cast<double>(scheme == Scheme::forward_euler ? steps : -steps);
  power.log = power.log + factor * log_one_plus(y);
  if (steps % 2 == 1) power.sign = if_less(like_g, 0, -power.sign, power.sign);
}

/// Whether every g is so near 1 that a short series gives its logarithm.
MODEJUMP_INLINE bool is_gentle(const Evolution& evolution) { return evolution.log_terms > 0; }

/// `read` loads the batch's coefficients from one of the arrays of `modes`.
template <bool gentle, class Read>
MODEJUMP_INLINE Batch evolved(const Evolution& evolution, const Batch& eigenvalue,
                              const ModeRun& modes, Read read) {
  const Batch p = series(evolution.polynomial, evolution.degree + 1, eigenvalue);
  if (evolution.steady) {
    return modes.forcing == nullptr ? 0 : if_less(0, magnitude(p), read(modes.forcing) / p, 0);
  }

  Power power;
  const Batch z = p * evolution.step;
  if constexpr (gentle) {
    power.log = z * series(evolution.log_series.data(), evolution.log_terms, z);
  } else {
    if (evolution.scheme == Scheme::exact) power.log = p * -evolution.elapsed;
    if (evolution.damped_steps > 0)
      take_steps(power, Scheme::backward_euler, z, evolution.damped_steps);
    if (evolution.steps > 0) take_steps(power, evolution.scheme, z, evolution.steps);
  }
  const Exponential g = exponential(power.log);

  Batch result = modes.initial == nullptr ? 0 : read(modes.initial) * power.sign * g.value();
  if (modes.forcing != nullptr) {
    const Batch settled = if_less(power.sign, 0, 1 + g.value(), -g.minus_one());
    result = result + read(modes.forcing) * if_less(magnitude(p * evolution.elapsed), 1e-100,
                                                    evolution.elapsed, settled / p);
  }
  return result;
}

template <bool gentle>
[[gnu::flatten]] void evolve_run(const Evolution& shared, const ModeRun& run, double* out) {
  const Evolution evolution = shared;  // copies that no store can alias
  const ModeRun modes = run;
  constexpr Index pack = 2 * width;
  for (Index i = 0; i < modes.count; i += 2 * pack) {
    const Index rest = modes.count - i;
    const auto read = [&](const double* values) {
      return Batch(load_pack(values + i, rest), load_pack(values + i + pack, rest - pack));
    };
    const Batch result =
        evolved<gentle>(evolution, read(modes.eigenvalues) + modes.shift, modes, read);
    store_pack(out + i, {result.a, result.b}, rest);
    store_pack(out + i + pack, {result.c, result.d}, rest - pack);
  }
}

inline void evolve(const Evolution& evolution, const ModeRun& modes, double* out) {
  (is_gentle(evolution) ? evolve_run<true> : evolve_run<false>)(evolution, modes, out);
}

}  // namespace modejump::MODEJUMP_ISA
