// The ways to the solution's coefficients at an instant.
#pragma once

#include <memory>

#include "solvers/nonlinear/system.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

/// All calls are collective.
class Evolver {
 public:
  virtual ~Evolver() = default;

  /// As for a Solver.
  virtual Instant step_beyond(Instant /*after*/, Instant limit) { return limit; }
  /// Valid until the next call.
  virtual const Array& at(Instant instant) = 0;
  virtual SolverReport report() const = 0;
};

constexpr int level_fields = 4;
constexpr int newton_restart = 40;

// The system must outlive each of these.
std::unique_ptr<Evolver> make_levels(SemilinearSystem& system, Progress progress);
std::unique_ptr<Evolver> make_adaptive(SemilinearSystem& system, double tolerance,
                                       Progress progress);
std::unique_ptr<Evolver> make_newton(SemilinearSystem& system, Progress progress);

}  // namespace modejump
