// A problem's data as modal coefficients. Each is transformed once; every instant is built from
// them.
#pragma once

#include <optional>
#include <vector>

#include "solvers/modal/forcing.hpp"
#include "solvers/modal/layers/stack_modes.hpp"
#include "solvers/modal/marcher.hpp"
#include "solvers/modal/transform/transform.hpp"

namespace modejump {

struct ScheduledForcing {
  const Schedule* schedule = nullptr;
  Array coefficients;
};

struct ModalState {
  /// Collective. Throws InputError if a singular steady problem's data do not balance.
  ModalState(const SeparableProblem& problem, const Transform& transform, const Progress& progress);

  /// The terms are the initial state, the constant forcing, and from this one on the scheduled.
  static constexpr Index first_scheduled = 2;
  Index terms() const { return first_scheduled + std::ssize(scheduled); }
  /// False for a term that the problem lacks. All ranks agree.
  bool has(Index term) const {
    return stack_modes ? layered[term].is_given() : !coefficients(term).absent();
  }
  const Array& coefficients(Index term) const {
    if (term >= first_scheduled) return scheduled[term - first_scheduled].coefficients;
    return term == 0 ? initial : constant;
  }

  Array initial;  ///< absent, so with null data, if zero
  /// The forcing without a schedule; likewise. In a steady stack it is the solution already.
  Array constant;
  std::vector<ScheduledForcing> scheduled;
  std::optional<Marcher> marcher;
  /// For a stack in time, whose terms are kept in `layered` and not in the arrays.
  std::optional<StackModes> stack_modes;
  std::vector<LayeredField> layered;
};

}  // namespace modejump
