// A steady problem by Newton's method, damped until the preconditioned residual falls (Kelley,
// Solving Nonlinear Equations with Newton's Method, 2003).
#include <fmt/core.h>

#include <utility>

#include "solvers/modal/advice.hpp"
#include "solvers/nonlinear/evolver.hpp"
#include "solvers/nonlinear/jacobian.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

class Newton : public Evolver {
 public:
  Newton(SemilinearSystem& system, Progress progress)
      : system_(system),
        modes_(system.modes()),
        jacobian_(system),
        poll_([progress = std::move(progress)] { progress(0); }),
        u_(system.initial()),
        step_(u_.size(), 0),
        residual_(system.make_array()) {
    system.loads().move_to({});
  }

  const Array& at(Instant /*instant*/) override {
    while (!solved_) solved_ = iterate();
    return u_;
  }

  SolverReport report() const override { return {.solves = iterations_}; }

 private:
  /// Writes du/dt at u + damping step, and returns its preconditioned norm.
  double find_residual(double damping, bool takes_slopes) {
    modes_.combine(1, u_, 0, residual_.data());
    modes_.combine(damping, step_, 1, residual_.data());
    size_ = takes_slopes ? jacobian_.evaluate({}, 0, residual_) : system_.evaluate({}, residual_);
    return std::sqrt(modes_.sum<1>([&](const ModeChunk& chunk) {
      Chunk::Values diagonal;
      jacobian_.diagonal(chunk, diagonal.data());
      double* r = system_.finish_with_loads(chunk, residual_);
      const double* u = chunk.of(u_);
      const double* step = chunk.of(step_);
      double square = 0;
      for (Index i = 0; i < chunk.count; ++i) {
        r[i] -= chunk.rates[i] * (u[i] + damping * step[i]);
        square += chunk.weights[i] * std::pow(r[i] / diagonal[i], 2);
      }
      return std::array{square};
    })[0]);
  }

  /// Returns whether u is the solution.
  bool iterate() {
    constexpr int most_iterations = 100;
    const double norm = find_residual(0, true);
    const double size = size_;
    if (!std::isfinite(norm)) {
      const std::string fault = system_.find_undefined({}, u_);
      give_up(fault.empty() ? "the terms overflow" : fault);
    }
    if (iterations_ == 0) first_size_ = size;
    // Any residual is small beside a u that is large enough.
    if (jacobian_.has_faded() && spectrum_bounds(system_.separable()).singular) {
      give_up(
          fmt::format("|u| is {:.2g}, where the reaction only fades and no wall holds u", size));
    }
    if (norm <= 1e-15 * size) return true;
    if (iterations_ == most_iterations) give_up("it has not converged");
    ++iterations_;

    const bool solved =
        solve_by_gmres({jacobian_, residual_, step_, basis_, 1e-6, 2000, poll_}, newton_restart);
    modes_.combine(1, step_, 0, residual_.data());
    const double allowed = system_.problem().tolerance * size + 1e-15 * first_size_;
    const bool is_last = solved && system_.largest(residual_) <= allowed;
    if (is_last) {
      modes_.combine(1, step_, 1, u_.data());
      return true;
    }
    if (norm <= 1e-13 * size) return !descend(norm, 1);  // only rounding may be left
    constexpr double shortest_damping = 1e-9;
    if (!descend(norm, shortest_damping)) {
      follow_residual();
      if (!descend(norm, shortest_damping)) give_up("the residual stops falling");
    }
    return false;
  }

  /// Moves u by the longest part of the step, down to `least`, that lowers the residual's norm.
  bool descend(double norm, double least) {
    for (double damping = 1; damping >= least; damping /= 2) {
      if (!(find_residual(damping, false) < (1 - 1e-4 * damping) * norm)) continue;
      modes_.combine(damping, step_, 1, u_.data());
      return true;
    }
    return false;
  }

  /// Where the Jacobian is singular, as for 1 - u^3 at 0, the step goes the way that time would.
  void follow_residual() {
    fill(step_, 0);
    find_residual(0, false);
    modes_.for_each([&](const ModeChunk& chunk) {
      double* step = chunk.of(step_);
      jacobian_.diagonal(chunk, step);
      const double* r = chunk.of(residual_);
      for (Index i = 0; i < chunk.count; ++i) step[i] = r[i] / std::abs(step[i]);
    });
  }

  [[noreturn]] void give_up(const std::string& reason) const {
    throw RunError(fmt::format(
        "Newton's method finds no solution: after {} iterations {}. There may be none; otherwise "
        "give an initial.value nearer to it, or add [time] with the \"adaptive\" scheme and let u "
        "settle",
        iterations_, reason));
  }

  SemilinearSystem& system_;
  const ModeLoop& modes_;
  Jacobian jacobian_;
  std::function<void()> poll_;
  Array u_;
  Array step_;
  Array residual_;
  std::vector<Array> basis_;
  Index iterations_ = 0;
  double size_ = 0;  ///< the largest |u| where the residual was last found
  double first_size_ = 0;
  bool solved_ = false;
};

}  // namespace

std::unique_ptr<Evolver> make_newton(SemilinearSystem& system, Progress progress) {
  return std::make_unique<Newton>(system, std::move(progress));
}

}  // namespace modejump
