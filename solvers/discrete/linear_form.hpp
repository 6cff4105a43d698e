// A number that depends linearly on the state and on the data, gathered term by term.
#pragma once

#include <vector>

#include "solvers/discrete/load_map.hpp"

namespace modejump {

struct LinearForm {
  explicit LinearForm(const Body& owner) : body(owner), values(owner), rates(owner) {}

  /// Adds `weight` times u at a point, known or not.
  void add(const Point& point, double weight) {
    if (weight == 0) return;
    if (!body.shape().is_unknown(point)) return values.add_node(point, {0, weight});
    if (slab.contains(point)) taps.push_back({points.offset(point), weight});
  }

  Body body;
  Box points = body.grid().points();
  Box slab = body.grid().slab();
  std::vector<Tap> taps;  ///< on the unknowns of this rank's slab; a point may come several times
  LoadMap values;         ///< of the data
  LoadMap rates;          ///< of their derivatives in time
};

/// u at a position. With `obeys_fluxes` false, the nearest cell stands for a Neumann or Robin
/// surface. Empty if the position is not in the body.
std::optional<LinearForm> interpolation_form(const Body& body, const Position& at,
                                             bool obeys_fluxes);

/// The heat per unit time that enters through a boundary.
LinearForm flow_form(const Body& body, int boundary);

}  // namespace modejump
