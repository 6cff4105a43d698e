// How the flux along one axis at a point follows from u; heat_flux.hpp gives the rule.
#pragma once

#include <array>
#include <vector>

#include "solvers/problem/body/body.hpp"

namespace modejump {

struct FluxStencil {
  /// Times the fall of u along each of the two links before the point and the two after it.
  std::array<double, 4> links{};
  /// Times the heat that passes along the axis through a facet on the low or the high side.
  std::array<double, 2> per_heat{};
};

/// Most points have the stencil of the one before them or in the row before, which this remembers.
class FluxStencils {
 public:
  /// The body must outlive this.
  FluxStencils(const Body& body, int axis);

  /// For a point of the body; valid until the next call.
  const FluxStencil& at(const Point& point) {
    Index kind = 0;
    for (int a = 0; a < rank_; ++a) kind += strides_[a] * representative(a, point[a]);
    Known& known = known_[representative(0, point[0]) % most_known];
    if (known.kind != kind) known = {kind, stencil_at(point)};
    return known.stencil;
  }

 private:
  static constexpr Index most_known = 4096;

  struct Known {
    Index kind = -1;
    FluxStencil stencil;
  };

  /// The same for all points along an axis that are bound to have one stencil.
  Index representative(int a, Index i) const {
    return i >= alike_[a][0] && i < alike_[a][1] ? alike_[a][0] : i;
  }
  FluxStencil stencil_at(const Point& point) const;

  const Body* body_;
  int axis_;
  int rank_;
  Point strides_{};
  std::array<std::array<Index, 2>, limits::axes> alike_{};
  std::vector<Known> known_;
};

}  // namespace modejump
