// Under Crank-Nicolson a mode with dt P / m > 2 has g < 0, so its distance from equilibrium changes
// sign at every step. This measures how much of that is left at a level.
#pragma once

#include <vector>

#include "solvers/modal/state.hpp"

namespace modejump {

class Ringing {
 public:
  /// The state must still be at level 0. In a stack the spectrum is that of its rates.
  Ringing(const SeparableProblem& problem, const Spectrum& spectrum, const ModalState& state);

  /// Collective. An upper estimate of the alternating part's largest magnitude.
  double amplitude(Instant instant) const;

 private:
  /// Modes of nearly the same rate.
  struct Band {
    double amplitude = 0;
    double moment = 0;  ///< amplitude times P
  };

  const SeparableProblem* problem_;
  std::vector<Band> bands_;
};

}  // namespace modejump
