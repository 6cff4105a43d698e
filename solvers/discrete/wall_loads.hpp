// The data on the walls of a box at one instant, for u and for a function of u.
#pragma once

#include <vector>

#include "solvers/problem/body/body.hpp"

namespace modejump {

struct WallLoad {
  Face face;
  AppliedLoad::Role role = AppliedLoad::Role::value;
  Field field;  ///< with its schedule's factor
  double time = 0;
};

std::vector<WallLoad> wall_loads(const Body& body, Instant instant);

/// g(u) obeys the conditions of u, with g of the value on a Dirichlet wall, g of the ambient on a
/// Robin wall, and no flux. `g` uses no differences, and must outlive the result.
std::vector<WallLoad> wall_loads_of(const PointFunction& g, const Body& body, Instant instant);

}  // namespace modejump
