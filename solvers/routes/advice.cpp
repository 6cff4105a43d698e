// What a route can tell about its problem before anything is solved.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/discrete/network.hpp"
#include "solvers/modal/advice.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/routes/route.hpp"
#include "solvers/time/response.hpp"

namespace modejump {

SpectrumBounds Route::bounds() const {
  SpectrumBounds bounds =
      separable_ ? spectrum_bounds(*separable_) : Network(*body_, linear_solver_).bounds();
  if (separable_ && separable_->is_plain_box()) return bounds;
  // Solves on such a body are refined until they are as good as those of this condition number.
  constexpr double refined = 1e3;
  const auto& clock = problem_->clock;
  bounds.condition =
      clock ? std::min(refined, 1 + clock->theta(0) * clock->dt * std::abs(bounds.highest))
            : refined;
  return bounds;
}

double Route::slowest_rate(double time, const Poll& poll) const {
  const double bound = bounds().lowest;
  // Otherwise the slowest mode may be a rough one, which the iteration does not start from.
  const bool is_smooth = bound >= 0 && problem_->polynomial.rises();
  if (space_ == Space::modes || !is_smooth) return bound;
  const auto model = build_model();
  const double shift = 1 / time;
  const auto system = model->shifted(shift, 1, poll);
  const auto weights = model->weights();
  const auto product = [&](const Vector& a, const Vector& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i)
      sum += (weights.empty() ? 1 : weights[i]) * a[i] * b[i];
    return sum;
  };
  Vector mode = model->sample(1, 0);
  double rate = HUGE_VAL;
  for (int iteration = 0; iteration < 50; ++iteration) {
    Vector next(mode.size());
    system->solve(mode, next);
    const double before = std::exchange(rate, product(mode, next) / product(next, next) - shift);
    if (before - rate < 1e-3 * shift) break;
    const double size = largest_magnitude(next);
    for (std::size_t i = 0; i < mode.size(); ++i) mode[i] = next[i] / size;
  }
  return std::max(bound, rate);
}

void Route::require_solvable() const {
  const auto& clock = problem_->clock;
  const bool forward = clock && clock->scheme == Scheme::forward_euler;
  if (!separable_ && !forward) return;
  const SpectrumBounds found = bounds();
  if (!std::isfinite(found.highest)) {
    throw InputError("equation",
                     "the operator overflows double precision on this grid; choose units that "
                     "bring the coefficients, the cell sizes and dt nearer to 1");
  }
  if (!clock || !clock->has_levels()) return;
  const double stable = 2 / found.highest;
  if (forward && stable > 0 && clock->dt > stable * (1 + 1e-15)) {
    throw InputError("time.dt",
                     fmt::format("forward Euler {} with {}; the largest {} is {}. Use that, or an "
                                 "implicit scheme",
                                 separable_ ? "is unstable" : "may be unstable", clock->dt,
                                 separable_ ? "stable dt" : "dt that is surely stable", stable));
  }
  if (found.singular && !problem_->mask && !problem_->grid.has(WallKind::clamped)) {
    throw InputError("time.dt", fmt::format("with {} the implicit step is singular, because a mode "
                                            "grows at just that rate; use a dt below {:.6g}",
                                            clock->dt, -1 / clock->theta(0) / found.lowest));
  }
}

std::vector<std::string> Route::slowness_warnings(bool thorough) const {
  std::vector<std::string> warnings;
  if (method() == MethodKind::stepped) return warnings;
  if (!integrates() && problem_->must_march()) {
    warnings.emplace_back(
        "a field uses t, so the run is marched level by level and its cost grows with the number "
        "of steps; check names the term, and a schedule in its place keeps the jump");
  }
  const auto loads = problem_->loads();
  if (problem_->clock && !integrates() &&
      std::any_of(loads.begin(), loads.end(), [&](const Load* load) {
        return walks_every_period(load->schedule, *problem_->clock);
      })) {
    warnings.emplace_back(
        "a repeating table's period is not a whole number of steps, so the run costs one update "
        "for each table row passed; a dt that divides the period, or the exact scheme, sums the "
        "periods at once");
  }
  for (int a = 0; thorough && space_ != Space::network && a < problem_->grid.rank(); ++a) {
    if (const auto cells = faster_cell_count(separable_->grid, a)) {
      warnings.push_back(fmt::format("{} cells along {} transform slowly; {} would be faster",
                                     problem_->grid.axes[a].cells, problem_->grid.axis_name(a),
                                     *cells));
    }
  }
  return warnings;
}

}  // namespace modejump
