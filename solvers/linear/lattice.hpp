// A diagonal M of masses, and a weighted graph Laplacian K, on the points of a box:
//   (K x)[i] = leak[i] x[i] + the sum over neighbours j of conductance (x[i] - x[j]).
//
// K's diagonal is never stored, since a small leak would drown in that sum. A point without mass
// holds no unknown: it has no leak and no conductance, and every vector is zero there.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "solvers/problem/array.hpp"

namespace modejump {

struct Lattice {
  Box points;  ///< from index 0 on
  /// By axis, from each point to the next. At the last point of a line it leads to the first one,
  /// and is zero unless the axis is periodic.
  std::vector<Array> conductances;
  Array leaks;
  Array masses;

  Index size() const { return masses.size(); }
  /// The least leak over mass; no eigenvalue of M^-1 K is below it. 0 if no point has mass.
  double least_leak_rate() const;
  /// y = (shift M + K) x; they must not overlap.
  void multiply(double shift, std::span<const double> x, std::span<double> y) const;

  /// Calls `visit(i, j, conductance)` once for each link between two points, in order of i for
  /// each axis.
  template <class Visit>
  void for_each_link(Visit visit) const {
    for (int a = 0; a < points.rank; ++a) {
      const Index stride = points.stride(a);
      const Index layer = stride * points.count[a];
      for (Index first = 0; first < size() && layer > stride; first += layer) {
        for (Index i = first; i < first + layer; ++i) {
          const Index next = i + stride < first + layer ? i + stride : i + stride - layer;
          if (conductances[a][i] != 0) visit(i, next, conductances[a][i]);
        }
      }
    }
  }
};

}  // namespace modejump
