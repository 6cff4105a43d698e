#include "solvers/krylov/operator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "solvers/discrete/shifted_system.hpp"
#include "solvers/krylov/clamped_model.hpp"
#include "solvers/modal/advice.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

/// Iterative refinement. Products with B are far more accurate than a factorisation of it, so the
/// corrections both measure a solve's error and remove it.
class RefinedSolver : public LinearSolver {
 public:
  RefinedSolver(const Operator& op, double shift, double factor,
                std::unique_ptr<LinearSolver> inner)
      : operator_(op), shift_(shift), factor_(factor), inner_(std::move(inner)) {}

  void solve(std::span<const double> right, std::span<double> x) override {
    inner_->solve(right, x);
    const double size = largest_magnitude(x);
    constexpr double tiny = std::numeric_limits<double>::min() / epsilon / epsilon;
    if (trusted_ || size < tiny || std::isinf(size)) return;

    const double tolerance = operator_.problem().tolerance;
    const double goal = std::min(tolerance / 100, 1e-12);
    error_ = correct(right, x) / size;
    trusted_ = error_ <= goal;
    for (double previous = 1; error_ > goal && error_ < previous / 4;) {
      previous = std::exchange(error_, correct(right, x) / size);
    }
    // Near a resonance the answer also feels the rounding of P's terms, which cancel.
    const double cancelled =
        std::max(0.0, -factor_ * operator_.lowest()) +
        std::max(0.0, -factor_ * operator_.problem().polynomial.coefficient(0));
    error_ += 8 * epsilon * (1 + (factor_ > 0 ? cancelled * size / largest_magnitude(right) : 0));
    if (error_ <= tolerance) return;
    throw RunError(fmt::format(
        "a linear solve reached a relative error of only {:.1e}, above the tolerance {:g}; raise "
        "solver.tolerance or use fewer cells",
        error_, tolerance));
  }

  std::string name() const override { return inner_->name(); }
  std::optional<double> error() const override { return error_; }

 private:
  /// Returns the size of the correction.
  double correct(std::span<const double> right, std::span<double> x) {
    Array residual(std::ssize(x));
    Array correction(std::ssize(x), 0);
    operator_.model().apply(x, residual);
    for (Index i = 0; i < residual.size(); ++i) {
      residual[i] = right[i] - shift_ * x[i] - factor_ * residual[i];
    }
    inner_->approximate(residual, correction, 1e-4);
    add_scaled(1, correction, x);
    return largest_magnitude(correction);
  }

  const Operator& operator_;
  double shift_;
  double factor_;
  std::unique_ptr<LinearSolver> inner_;
  bool trusted_ = false;  ///< a solve was good enough as it came, so later ones are not measured
  double error_ = 0;
};

}  // namespace

Operator::Operator(const Problem& problem, Progress progress) : progress_(std::move(progress)) {
  if (problem.mask) {
    model_ = std::make_unique<Assembly>(problem);
  } else {
    model_ = std::make_unique<ClampedModel>(problem);
  }
  const SpectrumBounds bounds = spectrum_bounds(problem);
  lowest_ = bounds.lowest;
  highest_ = bounds.highest;
  const Polynomial& p = problem.polynomial;
  double longest = 0;
  for (const Axis& axis : problem.grid.axes) {
    longest = std::max(longest, axis.size);
    // Under a negative c2, clamping lowers the spectrum.
    const auto walls = std::count(axis.walls.begin(), axis.walls.end(), WallKind::clamped);
    lowest_ += 2 * walls * std::min(0.0, p.coefficient(2)) / std::pow(axis.spacing(), 4);
  }
  const double first = 2 / (longest * longest);
  gap_ = first * p.quotient().magnitude(first) + 1e-12 * std::abs(lowest_) +
         std::numeric_limits<double>::min();
}

bool Operator::solves_directly(double shift, double factor) const {
  return problem().mask || shift + factor * lowest_ > 1e-3 * factor * gap_;
}

std::unique_ptr<LinearSolver> Operator::system(double shift, double factor) {
  const Poll repeat = [this] { poll(); };
  auto inner = problem().mask ? make_shifted_system(static_cast<const Assembly&>(*model_), shift,
                                                    factor, LinearSolverKind::cholesky, repeat)
                              : make_capacitance_solver(static_cast<const ClampedModel&>(*model_),
                                                        shift, factor, repeat);
  return std::make_unique<RefinedSolver>(*this, shift, factor, std::move(inner));
}

double Operator::pole(double edge, double distance, bool above) {
  // Beyond the hinged bound a capacitance correction is not definite.
  if (!above && !problem().mask) edge = std::min(edge, lowest_);
  // Nearer poles would only serve answers that have left the range of double precision.
  const double least = gap_ + (above ? 0 : std::abs(edge) / 100);
  distance = std::max(least, std::min(distance, highest_ - lowest_));
  double choice = above ? edge + distance : edge - distance;
  double least_ratio = problem().mask ? 16 : 4;
  for (const auto& [pole, solver] : poles_) {
    const double own = above ? pole - edge : edge - pole;
    const double ratio = std::max(own / distance, distance / own);
    if (own <= 0 || ratio >= least_ratio) continue;
    least_ratio = ratio;
    choice = pole;
  }
  return choice;
}

void Operator::solve(double pole, std::span<const double> right, std::span<double> x) {
  poll();
  const double sign = pole < highest_ ? 1 : -1;
  auto& solver = poles_[pole];
  if (!solver) solver = system(-sign * pole, sign);
  solver->solve(right, x);
  if (sign < 0) scale(-1, x);
  ++solves_;
  solve_error_ = std::max(solve_error_, solver->error().value_or(0));
}

void Operator::report(Level reached) {
  reached_ = reached;
  if (progress_) progress_(reached);
}

}  // namespace modejump
