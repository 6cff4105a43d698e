// The response, from zero, to fields that use t. They have no closed form, so every level is taken,
// but in modal space, where a step is one transform and at most a tridiagonal solve.
#pragma once

#include "solvers/modal/forcing.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

class Marcher {
 public:
  Marcher(const SeparableProblem& problem, const Transform& transform, ForcingTerm term,
          Progress progress);

  /// Collective. The response's coefficients at `level`; an earlier level starts again from 0.
  const Array& at(Level level);
  /// The forcing's coefficients at the level reached.
  const Array& forcing() const { return forcing_; }

 private:
  void restart();

  const SeparableProblem* problem_;
  const Transform* transform_;
  ForcingTerm term_;
  Progress progress_;
  Level level_ = 0;
  Array response_;
  Array forcing_;
};

}  // namespace modejump
