// A problem whose operator is a sum over its axes, as the modes see it:
//   m du/dt + P(A) u = sources + Q(A) b,
// where A u - b is the discrete -Laplacian of u with its boundary data and Q(x) = (P(x) - c0) / x.
#pragma once

#include <optional>
#include <vector>

#include "solvers/problem/body/body.hpp"

namespace modejump {

struct ModalLoad {
  const AppliedLoad* applied = nullptr;
  /// A source; u on a wall that prescribes it; or else what it adds to the outward gradient.
  Field field;
  std::optional<Face> face;

  const Schedule& schedule() const { return applied->schedule(); }
};

struct SeparableProblem {
  /// Empty if the body's material or walls couple its axes. A mask is left out, and a clamped wall
  /// counts as a hinged one.
  static std::optional<SeparableProblem> of(const Body& body);

  Body body;
  Grid grid;  ///< with each Robin wall's beta
  Polynomial polynomial{0, 1};
  double capacity = 1;  ///< m
  std::optional<Clock> clock;
  std::vector<ModalLoad> loads;

  const Field& initial() const { return body.problem().initial; }
  bool must_march() const { return body.problem().must_march(); }
  bool is_initial(Instant instant) const { return body.problem().is_initial(instant); }
};

}  // namespace modejump
