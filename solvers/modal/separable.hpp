// A problem whose operator is a sum over its axes, as the modes see it:
//   m du/dt + P(A) u = sources + Q(A) b,
// where A u - b is the discrete -Laplacian of u with its boundary data and Q(x) = (P(x) - c0) / x.
// In a stack of layers A covers the lateral axes alone, P(x) = x and m = 1; the rest is in `stack`.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solvers/modal/layers/stack.hpp"
#include "solvers/problem/body/body.hpp"

namespace modejump {

struct ModalLoad {
  const AppliedLoad* applied = nullptr;
  /// A source; u on a wall that prescribes it; or else what it adds to the outward gradient. In a
  /// stack a flux is not divided by the layers' conductivities, and data on its own axis's walls
  /// are multiplied by them.
  Field field;
  std::optional<Face> face;

  const Schedule& schedule() const { return applied->schedule(); }
};

struct SeparableProblem {
  /// Empty if the body's materials or walls couple its axes. On a plain box a mask is left out, and
  /// a clamped wall counts as a hinged one. One material has no stack.
  static std::optional<SeparableProblem> of(const Body& body);
  /// Empty unless the body is a stack along this axis, if only of equal layers.
  static std::optional<SeparableProblem> stacked_along(const Body& body, int axis);

  Body body;
  Grid grid;  ///< with each Robin wall's beta
  Polynomial polynomial{0, 1};
  double capacity = 1;  ///< m
  std::optional<Clock> clock;
  std::vector<ModalLoad> loads;
  std::shared_ptr<const Stack> stack;

  /// Whether it has equal cells of one isotropic material.
  bool is_plain_box() const;
  const Field& initial() const { return body.problem().initial; }
  bool must_march() const { return body.problem().must_march(); }
  bool is_initial(Instant instant) const { return body.problem().is_initial(instant); }
};

}  // namespace modejump
