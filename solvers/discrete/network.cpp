#include "solvers/discrete/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "solvers/discrete/multigrid_system.hpp"
#include "solvers/discrete/shifted_system.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {

void Network::apply_laplacian(std::span<const double> x, std::span<double> y) const {
  lattice_.multiply(0, x, y);
  const Index count = size();
  const double* masses = lattice_.masses.data();
#pragma omp parallel for simd if (parallel : count >= parallel_threshold)
  for (Index i = 0; i < count; ++i) y[i] /= masses[i] == 0 ? 1 : masses[i];
}

void Network::apply(std::span<const double> x, std::span<double> y) const {
  const int top = std::max(polynomial_.degree(), 1);
  apply_laplacian(x, y);
  if (polynomial_.coefficient(top) != 1) scale(polynomial_.coefficient(top), y);
  for (int power = top - 1; power >= 0; --power) {
    if (polynomial_.coefficient(power) != 0) add_scaled(polynomial_.coefficient(power), x, y);
    if (power > 0) apply_laplacian(Vector(y.begin(), y.end()), y);
  }
  for (const auto& [i, weight] : clamping_) y[i] += weight * x[i];
}

Vector Network::heating(const AppliedLoad& load, double time) const {
  if (load.role != AppliedLoad::Role::source) {
    Vector values = zero_vector(size());
    surface_heat_.apply(load, time, values);
    for (Index i = 0; i < size(); ++i) {
      if (values[i] != 0) values[i] /= lattice_.masses[i];
    }
    return values;
  }
  Vector values = sample(load.field, time);
  const CellArray<double>& capacity = body().properties().capacity();
  if (!capacity.varies()) {
    scale(1 / capacity[{}], values);
    return values;
  }
  Index i = 0;
  lattice_.points.for_each([&](const Point& point) {
    if (values[i] != 0)
      values[i] *= body().shape().volume({body().grid(), point}) / lattice_.masses[i];
    ++i;
  });
  return values;
}

Vector Network::times_quotient(Vector x) const {
  const Polynomial quotient = polynomial_.quotient();
  if (quotient.degree() == 0) {
    scale(quotient.coefficient(0), x);
    return x;
  }
  Vector result(size());
  for (int power = quotient.degree(); power >= 0; --power) {
    if (power < quotient.degree()) apply_laplacian(Vector(result), result);
    add_scaled(quotient.coefficient(power), x, result);
  }
  return result;
}

/// Boundary data b enter as Q(A) b.
Vector Network::forcing(const AppliedLoad& load, double time) const {
  if (load.role == AppliedLoad::Role::source) return heating(load, time);
  Vector result = times_quotient(heating(load, time));
  clamped_forcing_.apply(load, time, result);
  return result;
}

Vector Network::products(std::span<const double> x, BasisView basis) const {
  if (polynomial_.coefficients() == std::vector{0.0, 1.0})
    return energy_products(lattice_, x, basis);
  Vector sums = energy_products(lattice_, times_quotient({x.begin(), x.end()}), basis);
  add_scaled(polynomial_.coefficient(0), weighted_products(x, weights(), basis), sums);
  for (std::size_t v = 0; v < basis.size(); ++v) {
    for (const auto& [i, weight] : clamping_)
      sums[v] += weight * lattice_.masses[i] * x[i] * basis[v][i];
  }
  return sums;
}

double Network::tap_sum(int probe, std::span<const double> x) const {
  long double sum = 0;
  for (const Tap& tap : stencils()[probe].taps()) sum += tap.weight * x[tap.index];
  return static_cast<double>(sum);
}

void Network::to_points(std::span<const double> x, std::span<double> points) const {
  std::copy(x.begin(), x.end(), points.begin());
}

/// By Gershgorin's circles.
SpectrumBounds Network::bounds() const {
  Vector sums(size());
  lattice_.for_each_link([&](Index i, Index j, double conductance) {
    sums[i] += 2 * conductance;
    sums[j] += 2 * conductance;
  });
  double low = HUGE_VAL;
  double high = 0;
  for (Index i = 0; i < size(); ++i) {
    if (lattice_.masses[i] == 0) continue;
    low = std::min(low, lattice_.leaks[i] / lattice_.masses[i]);
    high = std::max(high, (lattice_.leaks[i] + sums[i]) / lattice_.masses[i]);
  }
  SpectrumBounds bounds{std::min(polynomial_(low), polynomial_(high)),
                        std::max(polynomial_(low), polynomial_(high))};
  if (polynomial_.degree() > 1 && !polynomial_.rises()) {
    // Samples this close miss an extremum between them by less than the margin.
    for (double x = high; x > std::max(low, 1e-30 * high); x /= 1.001) {
      const double margin =
          1e-6 * polynomial_.degree() * polynomial_.degree() * polynomial_.magnitude(x);
      bounds.lowest = std::min(bounds.lowest, polynomial_(x) - margin);
      bounds.highest = std::max(bounds.highest, polynomial_(x) + margin);
    }
  }
  std::fill(sums.begin(), sums.end(), 0.0);
  for (const auto& [i, weight] : clamping_) sums[i] += weight;
  const auto [least, most] = std::minmax_element(sums.begin(), sums.end());
  bounds.lowest += std::min(0.0, *least);
  bounds.highest += std::max(0.0, *most);
  return bounds;
}

std::unique_ptr<LinearSolver> Network::shifted(double shift, double factor, Poll poll) const {
  if (linear_solver_ != LinearSolverKind::multigrid) {
    return make_shifted_system(*this, shift, factor, linear_solver_, std::move(poll));
  }
  // Above the spectrum there are no smooth modes for coarse levels to find.
  if (factor < 0) {
    return make_shifted_system(*this, shift, factor, LinearSolverKind::conjugate_gradients,
                               std::move(poll));
  }
  if (!multigrid_) multigrid_.emplace(lattice_, poll);
  return make_multigrid_system(*this, *multigrid_, shift, factor, std::move(poll));
}

Vector Network::take_floating_part(std::span<double> x) const {
  Vector part = zero_vector(size());
  if (pieces_.floating() == 0) return part;
  Vector means = pieces_.sums([&](Index i) { return lattice_.masses[i] * x[i]; });
  for (Index p = 0; p < pieces_.count(); ++p) {
    means[p] = pieces_[p].leak == 0 ? means[p] / pieces_[p].mass : 0;
  }
  pieces_.for_each_point([&](Index i, Index p) { x[i] -= part[i] = means[p]; });
  return part;
}

Index Network::require_balance() const {
  if (pieces_.floating() == 0 || floating_rate() != 0) return 0;
  Vector net(pieces_.count());
  Vector gross(pieces_.count());
  for (const AppliedLoad& load : body().loads()) {
    // Higher powers of A add nothing to the total, except rounding.
    Vector heat = heating(load, 0);
    if (load.role != AppliedLoad::Role::source) scale(polynomial_.coefficient(1), heat);
    add_scaled(1, pieces_.sums([&](Index i) { return lattice_.masses[i] * heat[i]; }), net);
    add_scaled(1, pieces_.sums([&](Index i) { return lattice_.masses[i] * std::abs(heat[i]); }),
               gross);
  }
  constexpr double rounding = 1e-12;
  const bool whole = pieces_.total() == 1;
  for (Index p = 0; p < pieces_.count(); ++p) {
    if (pieces_[p].leak != 0 || std::abs(net[p]) <= rounding * gross[p]) continue;
    const Patch patch{&body().grid(), lattice_.points};
    const std::string piece =
        whole ? "the body"
              : "the piece of the body at " + patch.describe(patch.box.point(pieces_[p].point));
    throw InputError(
        "source",
        fmt::format("{} is insulated, but its sources and fluxes add up to {:.6g} instead "
                    "of 0, so there is no steady state; balance them, give one of its "
                    "surfaces a dirichlet or robin condition, or add a [time] table",
                    piece, net[p]));
  }
  return whole ? 0 : pieces_.floating();
}

}  // namespace modejump
