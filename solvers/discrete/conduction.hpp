// The finite-volume network around one point (Patankar, Numerical Heat Transfer and Fluid Flow,
// 1980): its capacity, its conductances, and its exchange with a surface.
//
// Under a polynomial P these belong to L alone, so transfers and fluxes are divided by c1.
#pragma once

#include <vector>

#include "solvers/problem/body/body.hpp"

namespace modejump {

/// Integrals over a point's part of the body.
struct Bulk {
  double volume = 0;
  double capacity = 0;
  double loss = 0;
};

Bulk bulk_of(const Body& body, const ControlVolume& around);

/// Between a point and the next one along `axis`; 0 if no material joins them.
double conductance_of(const Body& body, const ControlVolume& around, int axis);

/// From a point on along x: how many points are sure to have its bulk and conductances; at least 1.
Index points_alike(const Body& body, const Point& point);

/// Calls `visit(other, axis, conductance)` for each point that conducts to this one.
template <class Visit>
void for_each_neighbour(const Body& body, const Point& point, Visit visit) {
  for (int a = 0; a < body.grid().rank(); ++a) {
    const Axis& axis = body.grid().axes[a];
    for (const int step : {-1, 1}) {
      Point other = point;
      other[a] = axis.periodic() ? (point[a] + step + axis.cells) % axis.cells : point[a] + step;
      if (other[a] < 0 || other[a] == axis.points()) continue;
      const double conductance = conductance_of(body, {body.grid(), step < 0 ? other : point}, a);
      if (conductance != 0) visit(other, a, conductance);
    }
  }
}

/// The heat that enters through a facet is
///   leak (value - u) + per_flux flux + per_gradient gradient,
/// and u on the surface itself is `kept` u + `resistance` times the terms with data.
struct Closure {
  double leak = 0;
  double per_flux = 0;
  double per_gradient = 0;
  double kept = 1;
  double resistance = 0;

  double per(AppliedLoad::Role role) const {
    using Role = AppliedLoad::Role;
    return role == Role::flux ? per_flux : role == Role::gradient ? per_gradient : leak;
  }
};

/// A node on a surface that prescribes its value exchanges nothing here; it is known instead.
Closure close_facet(const Problem& problem, WallKind kind, const Facet& facet, double conductivity,
                    double transfer);

/// One for each facet.
std::vector<Closure> closures_of(const Body& body, int boundary, const Facets& facets);

}  // namespace modejump
