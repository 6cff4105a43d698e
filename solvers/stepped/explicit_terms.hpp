// The nonlinear terms of the time loop, on the grid's points: N = (reaction + Laplacian of g) / m.
#pragma once

#include <optional>

#include "solvers/discrete/nonlinear_term.hpp"
#include "solvers/linear/vector.hpp"
#include "solvers/problem/swing_watch.hpp"

namespace modejump {

class ExplicitTerms {
 public:
  /// The arrays that it holds.
  static constexpr int fields = 5;

  explicit ExplicitTerms(Body body);

  /// sum += weight times N as the step from this level takes it. Levels come in order.
  void add(double weight, Level level, const Vector& u, Vector& sum);
  /// After that step. The level at which the steps became unstable, if they have.
  std::optional<Instant> watch(Instant reached, const Vector& u);

 private:
  void evaluate(Instant instant, Vector& terms);

  Body body_;
  Differences differences_;
  std::optional<NonlinearTerm> reaction_;
  std::optional<NonlinearTerm> laplacian_of_;
  Vector u_;  ///< the level last given, with its known nodes if they matter
  Vector g_;
  Vector now_;
  Vector before_;
  Vector change_;
  SwingWatch watch_;
};

}  // namespace modejump
