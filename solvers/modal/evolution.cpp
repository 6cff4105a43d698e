#include "solvers/modal/evolution.hpp"

namespace modejump {
namespace {

/// log g = log(1 - (1 - theta) z) - log(1 + theta z) as a Taylor series, if a short one will do.
void expand_logarithm(Evolution& evolution, const Clock& clock, double largest_z) {
  const double theta = clock.theta(clock.damped_steps);
  auto damped = static_cast<double>(evolution.damped_steps);
  auto implicit = static_cast<double>(evolution.steps);
  double explicit_part = implicit;
  double left_out = 1;  // the next term over the first, at most
  for (int k = 1; k <= std::ssize(evolution.log_series); ++k) {
    damped = -damped;
    implicit *= -theta;
    explicit_part *= 1 - theta;
    evolution.log_series[k - 1] = (damped + (implicit - explicit_part)) / k;
    left_out *= largest_z;
    if (left_out <= 0x1p-56) {
      evolution.log_terms = k;
      return;
    }
  }
}

}  // namespace

Evolution evolution_to(const SeparableProblem& problem, Instant instant) {
  Evolution evolution{problem.polynomial.coefficients().data(), problem.polynomial.degree(),
                      !problem.clock};
  if (!problem.clock) return evolution;
  const Clock& clock = *problem.clock;
  evolution.scheme = clock.scheme;
  evolution.step = clock.dt / problem.capacity;
  evolution.elapsed = clock.has_levels() ? instant.level * evolution.step
                                         : (instant.time - clock.start) / problem.capacity;
  evolution.damped_steps = clock.damped_until(instant.level);
  evolution.steps = instant.level - evolution.damped_steps;
  if (!clock.has_levels() || problem.stack || !problem.grid.uniform()) return evolution;
  double top = 0;  // no row of A sums to more
  for (const Axis& axis : problem.grid.axes) {
    top += axis.conductivity * (4 / axis.spacing() + 2 * (axis.beta[0] + axis.beta[1])) /
           axis.spacing();
  }
  expand_logarithm(evolution, clock, evolution.step * problem.polynomial.magnitude(top));
  return evolution;
}

void unit_response(const SeparableProblem& problem, Instant instant,
                   std::span<const double> symbols, bool forced, double* out) {
  Evolution evolution = evolution_to(problem, instant);
  constexpr std::array identity{0.0, 1.0};
  evolution.polynomial = identity.data();
  evolution.degree = 1;
  std::fill_n(out, symbols.size(), 1.0);
  ModeRun modes{symbols.data(), 0, nullptr, nullptr, std::ssize(symbols)};
  (forced ? modes.forcing : modes.initial) = out;
  kernels().evolve(evolution, modes, out);
}

}  // namespace modejump
