// The unknowns along one axis as a ladder of masses, links and leaks: M u' + K u = heat.
//
// K's diagonal is a sum in which small leaks would drown, so it is never formed. Elimination then
// needs no subtraction (Grassmann, Taksar and Heyman, 1985), and keeps every digit at any contrast.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "solvers/problem/grid.hpp"

namespace modejump {

using ByCell = std::function<double(Index cell)>;

struct Ladder {
  std::vector<double> mass;
  std::vector<double> leak;
  std::vector<double> link;  ///< to the next unknown; the last one closes a ring, or is 0

  Index size() const { return std::ssize(mass); }
  bool is_ring() const { return link.back() != 0; }
  bool floats() const;
  /// One of M^-1 K, counting from 0 in rising order, by bisection. It is rounded up: to the last
  /// digit, or on a very long ladder to the third.
  double eigenvalue(Index mode) const;

  /// Gaussian elimination of K with the leaks `leak_at(i)`, in their precision. Calls `visit(i,
  /// pivot, next, ring)` with the links that row i then has to the next unknown and to the last.
  template <class Leak, class Visit>
  void eliminate(Leak leak_at, Visit visit) const {
    using Real = decltype(leak_at(0));
    const Index last = size() - 1;
    Real ring = link[last];
    Real carried = 0;
    Real carried_to_last = 0;
    for (Index i = 0; i < last; ++i) {
      const Real own = leak_at(i) + carried;
      const Real next = link[i] + (i + 1 == last ? std::exchange(ring, 0) : 0);
      Real pivot = own + next + ring;
      if (pivot == 0) pivot = 0x1p-53 * next;
      visit(i, pivot, next, ring);
      const Real share = own / pivot;
      carried = next * share;
      if (ring == 0) continue;
      carried_to_last += ring * share;
      ring *= next / pivot;
    }
    visit(last, leak_at(last) + carried + carried_to_last, 0.0, 0.0);
  }
};

/// The integral of a property over each unknown's part of the axis.
std::vector<double> lumped(const Axis& axis, const ByCell& property);

/// Its masses are the volumes. `resistance` is that of unit area between a cell and the next.
Ladder ladder_of(const Axis& axis, const ByCell& conductivity, const ByCell& resistance);
/// For the one material of a separable view.
Ladder ladder_of(const Axis& axis);

/// The heat that a wall's datum brings to the unknown beside it, at a conductivity of 1. The datum
/// is u on a wall that prescribes it, and otherwise the gradient plus beta times the ambient.
double wall_gain(const Axis& axis, int side);

}  // namespace modejump
