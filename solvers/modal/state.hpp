// A problem's data as modal coefficients. Each is transformed once; every instant is built from
// them.
#pragma once

#include <optional>
#include <vector>

#include "solvers/modal/forcing.hpp"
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

  /// Whether the kernels' Evolution is all that happens.
  bool plain() const { return scheduled.empty() && !marcher; }

  Array initial;   ///< absent, so with null data, if zero
  Array constant;  ///< the forcing without a schedule; likewise
  std::vector<ScheduledForcing> scheduled;
  std::optional<Marcher> marcher;
};

}  // namespace modejump
