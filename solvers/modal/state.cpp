#include "solvers/modal/state.hpp"

#include <fmt/core.h>

#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// `imbalance` is the mean of the forcing.
[[noreturn]] void throw_unbalanced(const Grid& grid, double imbalance) {
  double volume = 1;
  for (const Axis& axis : grid.axes) volume *= axis.measure(axis.origin, axis.size);
  throw InputError("source",
                   fmt::format("no steady solution: no wall fixes the level of u, and sources and "
                               "fluxes leave an imbalance of {:.6g} ({:.6g} per unit volume); "
                               "balance them, make a wall dirichlet or robin, or add [time]",
                               imbalance * volume, imbalance));
}

void solve_stack(const SeparableProblem& problem, const Spectrum& spectrum, ForcingScale scale,
                 Array& forcing) {
  const double imbalance =
      ranks::reduce(problem.stack->solve_steady(spectrum, forcing), ranks::Reduction::sum);
  if (std::abs(imbalance) > 1e-12 * (scale.sources + scale.walls)) {
    throw_unbalanced(problem.grid, imbalance);
  }
}

/// A steady solution exists only if nothing drives the modes with P = 0. It then leaves them out.
void require_balance(const SeparableProblem& problem, const Spectrum& spectrum, ForcingScale scale,
                     Array& forcing) {
  const Polynomial& p = problem.polynomial;
  const double lowest = spectrum.eigenvalue(Point{});
  if (p.rises() && p(lowest) > 0 && !p.vanishes(lowest)) return;

  const Polynomial quotient = p.quotient();
  // The largest unbalanced coefficient of either sign, and whether a mode but the mean has one.
  using Imbalance = std::array<double, 3>;
  const auto inspect = [&](Imbalance& worst, const ModeRow& row) {
    for (Index i = 0; i < row.count; ++i) {
      const double eigenvalue = row.shift + row.eigenvalues[i];
      if (!p.vanishes(eigenvalue)) continue;
      const double drive = std::exchange(forcing[row.offset + i], 0);
      const double rounding =
          1e-12 * (scale.sources + quotient.magnitude(eigenvalue) * scale.walls);
      if (std::abs(drive) <= rounding) continue;
      worst = {std::max(worst[0], drive), std::max(worst[1], -drive), worst[2] + eigenvalue};
    }
  };
  Imbalance worst{};
  for (const Imbalance& part : spectrum.gather(worst, inspect)) {
    for (int i = 0; i < 3; ++i) worst[i] = std::max(worst[i], part[i]);
  }
  ranks::reduce(worst, ranks::Reduction::maximum);
  const double imbalance = worst[0] > worst[1] ? worst[0] : -worst[1];
  if (imbalance == 0) return;
  if (worst[2] > 0) {
    throw InputError("source", fmt::format("no steady solution: P is zero for a mode of this grid, "
                                           "and the data drive it with an imbalance of {:.6g}; "
                                           "change the polynomial or the data, or add [time]",
                                           imbalance));
  }
  throw_unbalanced(problem.grid, imbalance);
}

}  // namespace

ModalState::ModalState(const SeparableProblem& problem, const Transform& transform,
                       const Progress& progress) {
  if (problem.stack && problem.clock) {
    stack_modes.emplace(*problem.stack, transform.spectrum(), problem.clock->scheme, progress);
    layered.resize(first_scheduled);
  }
  if (problem.clock && !problem.initial().is_zero()) {
    initial = Array(transform.storage());
    problem.body.sample_unknowns(problem.initial(), problem.clock->start, initial);
    transform.forward(initial);
    if (stack_modes) layered[0] = stack_modes->state(std::exchange(initial, {}).data());
  }
  for (const ForcingTerm& term : forcing_terms(problem)) {
    if (term.schedule == nullptr) {
      marcher.emplace(problem, transform, term, progress);
      continue;
    }
    Array coefficients(transform.storage());
    const ForcingScale scale = modal_forcing(problem, transform, term, {}, coefficients);
    if (stack_modes) {
      LayeredField& field = is_constant(*term.schedule) ? layered[1] : layered.emplace_back();
      field = stack_modes->forcing(std::exchange(coefficients, {}).data());
    } else if (problem.stack) {
      solve_stack(problem, transform.spectrum(), scale, coefficients);
    } else if (!problem.clock) {
      require_balance(problem, transform.spectrum(), scale, coefficients);
    }
    if (is_constant(*term.schedule)) {
      constant = std::move(coefficients);
    } else {
      scheduled.push_back({term.schedule, std::move(coefficients)});
    }
  }
}

}  // namespace modejump
