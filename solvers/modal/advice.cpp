#include "solvers/modal/advice.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "solvers/modal/basis/spectrum.hpp"
#include "solvers/modal/transform/axis_transform.hpp"
#include "solvers/modal/transform/fft_plan.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// The lowest, second lowest and highest eigenvalue of A, found without listing the others.
std::array<double, 3> extreme_eigenvalues(const Grid& grid) {
  double lowest = 0;
  double highest = 0;
  double gap = infinity;
  for (const Axis& axis : grid.axes) {
    const auto eigenvalue = [&](Index mode) { return axis_eigenvalue(axis, mode); };
    const double first = eigenvalue(0);
    lowest += first;
    highest += eigenvalue(axis.unknowns() - 1);
    if (axis.unknowns() > 1 && !axis.layered) gap = std::min(gap, eigenvalue(1) - first);
  }
  return {lowest, std::min(lowest + gap, highest), highest};
}

/// The same for a stack's rates, which rise with mu. The second counts only beside a first of 0.
std::array<double, 3> extreme_rates(const Stack& stack, const std::array<double, 3>& mu) {
  const Ladder softest = stack.ladder_at(mu[0]);
  const double lowest = softest.eigenvalue(0);
  const double highest = stack.ladder_at(mu[2]).eigenvalue(stack.size() - 1);
  if (lowest > 0) return {lowest, lowest, highest};
  const double across = mu[1] > mu[0] ? stack.ladder_at(mu[1]).eigenvalue(0) : highest;
  return {lowest, std::min(across, softest.eigenvalue(1)), highest};
}

/// The polynomial in A that a step or a steady solve factorises.
Polynomial factorised(const SeparableProblem& problem) {
  if (!problem.clock) return problem.polynomial;
  const Clock& clock = *problem.clock;
  std::vector<double> c = problem.polynomial.coefficients();
  for (double& coefficient : c) coefficient *= clock.theta(0) * clock.dt;
  c[0] += problem.capacity;
  return Polynomial(c);
}

struct Extremes {
  double lowest = infinity;
  double highest = -infinity;
  double least_pivot = infinity;
  double null_modes = 0;
};

/// The clamping terms raise the top of the spectrum. Both bounds hold; either may be the lower.
double clamped_highest(const SeparableProblem& problem, double hinged_highest,
                       double top_eigenvalue) {
  const Polynomial& p = problem.polynomial;
  double added = 0;
  for (const Axis& axis : problem.grid.axes) {
    if (!axis.has(WallKind::clamped)) continue;
    added += (axis.cells == 2 ? 4 : 2) * p.coefficient(2) / std::pow(axis.spacing(), 4);
    top_eigenvalue += 4 * std::pow(std::sin(std::numbers::pi / 2 / axis.cells) / axis.spacing(), 2);
  }
  if (added <= 0) return hinged_highest;
  const Polynomial above{p.coefficient(0), std::max(0.0, p.coefficient(1)), p.coefficient(2)};
  return std::min(hinged_highest + added, above(top_eigenvalue));
}

/// Time per element of an FFT, in units of one radix-2 stage.
double fft_cost(Index length) {
  if (is_convolved(length)) return 5 * (std::log2(2.0 * length) + 2);
  double cost = 0;
  for (const Index factor : prime_factors(length)) {
    cost += factor <= 13 ? 0.55 * factor : 4 + 0.5 * factor;
  }
  return cost;
}

double block_cost(TrigSum sum) {
  constexpr double traffic = 14;  // gathering, evolving and scattering
  if (sum.wave == Wave::periodic || sum.half_points || sum.half_modes) {
    return traffic + fft_cost(sum.cells);
  }
  double cost = traffic;
  double share = 1;
  for (; sum.cells % 2 == 0; sum.cells /= 2) cost += (share /= 2) * fft_cost(sum.cells / 2);
  for (int radix = symmetric_radix(sum.cells); radix > 1; radix = symmetric_radix(sum.cells)) {
    sum.cells /= radix;
    cost += share * (fft_cost(radix) + (1 - 1.0 / radix) * fft_cost(2 * sum.cells));
    share /= radix;
  }
  return cost + 2 * share * fft_cost(2 * sum.cells);
}

double transform_cost(const Grid& grid, int axis, Index cells) {
  constexpr double through_fftw = 4;  // one thread, and no vectors
  Axis along = grid.axes[axis];
  along.cells = cells;
  const TrigSum sum = *trig_sum_of(along);
  const bool own_kernels =
      AxisTransform::by_blocks(along, grid.lines_along(axis)) || longest_part(sum);
  return block_cost(sum) * (own_kernels || cells < parallel_threshold ? 1 : through_fftw);
}

}  // namespace

SpectrumBounds spectrum_bounds(const SeparableProblem& problem) {
  const Polynomial& p = problem.polynomial;
  const Polynomial pivot = factorised(problem);
  const auto take = [&](Extremes& extremes, double eigenvalue) {
    extremes.lowest = std::min(extremes.lowest, p(eigenvalue));
    extremes.highest = std::max(extremes.highest, p(eigenvalue));
    if (pivot.vanishes(eigenvalue)) {
      extremes.null_modes = 1;
    } else {
      extremes.least_pivot = std::min(extremes.least_pivot, std::abs(pivot(eigenvalue)));
    }
  };

  auto ends = extreme_eigenvalues(problem.grid);
  if (problem.stack) ends = extreme_rates(*problem.stack, ends);
  if (!std::isfinite(p.magnitude(ends[2])) || !std::isfinite(pivot.magnitude(ends[2]))) {
    return {-infinity, infinity, infinity};
  }
  Extremes all;
  for (const double eigenvalue : ends) take(all, eigenvalue);
  if (!p.rises() || pivot(ends[0]) < 0) {
    const auto take_row = [&](Extremes& extremes, const ModeRow& row) {
      for (Index i = 0; i < row.count; ++i) take(extremes, row.shift + row.eigenvalues[i]);
    };
    for (const Extremes& part : Spectrum(problem.grid).gather(all, take_row)) {
      all = {std::min(all.lowest, part.lowest), std::max(all.highest, part.highest),
             std::min(all.least_pivot, part.least_pivot), all.null_modes + part.null_modes};
    }
    std::array least{all.lowest, -all.highest, all.least_pivot, -all.null_modes};
    ranks::reduce(least, ranks::Reduction::minimum);
    all = {least[0], -least[1], least[2], -least[3]};
  }
  return {all.lowest / problem.capacity,
          clamped_highest(problem, all.highest, ends[2]) / problem.capacity,
          std::max(1.0, pivot.magnitude(ends[2]) / all.least_pivot), all.null_modes > 0};
}

std::optional<Index> faster_cell_count(const Grid& grid, int axis) {
  if (!trig_sum_of(grid.axes[axis])) return std::nullopt;
  const Index own = grid.axes[axis].cells;
  double best = transform_cost(grid, axis, own) / 1.5;
  std::optional<Index> choice;
  for (Index distance = 1; distance <= std::min<Index>(own / 16, 512); ++distance) {
    for (const Index cells : {own + distance, own - distance}) {
      const double cost = transform_cost(grid, axis, cells);
      if (cost >= best) continue;
      best = cost / 1.15;  // a count further off has to be clearly better
      choice = cells;
    }
  }
  return choice;
}

}  // namespace modejump
