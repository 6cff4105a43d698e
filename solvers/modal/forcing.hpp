// The right side in modal space: F = sources + Q(A) b, as a sum of terms that each follow one
// schedule.
//
// Data on a face put b on the unknowns next to it: the datum times the wall's gain, over their
// volume.
#pragma once

#include <span>
#include <vector>

#include "solvers/modal/separable.hpp"
#include "solvers/modal/transform/transform.hpp"

namespace modejump {

/// Loads that are summed into one array. It points into the problem.
struct ForcingTerm {
  /// Shared by the loads, and not part of the coefficients. Null for fields that use t, whose
  /// coefficients include each load's own schedule.
  const Schedule* schedule = nullptr;
  std::vector<const ModalLoad*> sources;
  std::vector<const ModalLoad*> walls;
};

/// One term for each different schedule, and one for all fields that use t. None is zero by
/// construction.
std::vector<ForcingTerm> forcing_terms(const SeparableProblem& problem);

/// Mean absolute values of what went into a term: the scale of its coefficients' rounding errors.
struct ForcingScale {
  double sources = 0;
  double walls = 0;  ///< of b, before Q
};

/// Collective. Writes the term's coefficients, to an array of `transform.storage()`.
ForcingScale modal_forcing(const SeparableProblem& problem, const Transform& transform,
                           const ForcingTerm& term, Instant instant,
                           std::span<double> coefficients);

}  // namespace modejump
