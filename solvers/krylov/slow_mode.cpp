// A mode that the data hold only faintly can outlive all that a projection has found.
#include <algorithm>
#include <cmath>
#include <random>

#include "solvers/krylov/matrix_function.hpp"

namespace modejump {

bool MatrixFunction::may_hide_slow_mode(const Projection& projection) const {
  const Approximation& own = projection.approximation();
  return projection.space() != nullptr && !(own.at_bound <= 30 * own.peak) &&
         !(own.at_bound * projection.start_length() <= 1e3 * largest_term());
}

/// By Lanczos' method on a random vector, which holds some of every eigenvector.
void MatrixFunction::find_lowest_eigenvalue(const Projection& projection, Instant instant) {
  const Model& model = resolvent_.model();
  std::mt19937 generator;
  const auto draw = [&](const Position&, double) { return generator() / 4294967296.0; };
  Vector start = model.sample(Field::from_function(draw), 0);
  model.take_floating_part(start);
  KrylovSpace space(resolvent_, start);
  const double slowest = projection.space()->ritz_pairs().values[0];
  const double pole = projection.term().poles(instant, slowest)[0];
  constexpr Index least = 8;
  constexpr Index most = 60;
  const auto lowest = [&](Index ago) { return space.ritz_pairs(space.size() - ago).values[0]; };
  while (
      !space.invariant() && space.size() < most &&
      (space.size() < least || lowest(2) - lowest(0) > 1e-3 * (lowest(0) - resolvent_.lowest()))) {
    space.extend(pole, resolvent_.full_accuracy());
  }
  lowest_eigenvalue_ = std::min(slowest, lowest(0));
}

void MatrixFunction::check_for_slow_mode(const Projection& projection, Instant instant) {
  const bool measured = std::isfinite(projection.approximation().truncation);
  if (lowest_eigenvalue_ || !measured || !may_hide_slow_mode(projection)) return;
  find_lowest_eigenvalue(projection, instant);
  evaluate(instant);
}

}  // namespace modejump
