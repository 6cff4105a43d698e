// A probe as a linear form: a weighted sum of unknowns plus a part that boundary data determine.
//
// It is multilinear between points. Under cell centring it also reaches the wall, half a cell
// beyond the last point, where the wall's condition gives the value.
#pragma once

#include <array>
#include <vector>

#include "solvers/problem/problem.hpp"

namespace modejump {

struct Tap {
  Index index = 0;
  double weight = 0;
};

class ProbeStencil {
 public:
  /// `at` lies in the box. Throws InputError if no point around it is in the body.
  ProbeStencil(const Problem& problem, const Body& body, const Probe& probe);

  /// The unknowns that count, by their offset in the grid's points.
  const std::vector<Tap>& taps() const { return taps_; }
  /// Without a mask, `taps` is the product of these over the axes.
  std::vector<Tap> axis_taps(int axis) const;
  /// What to add to the sum over `taps`.
  double known_part(Instant instant) const;
  /// The probe's value in the initial state, which need not satisfy a flux condition.
  double initial_value() const;

 private:
  /// One end of the interval around the probe, where u = from_point u[index] + from_data data.
  struct End {
    Index index = 0;
    double weight = 0;
    int side = -1;  ///< of the wall whose data count, if any
    double from_point = 1;
    double from_data = 0;
  };
  struct Sample {
    const Load* load = nullptr;
    Patch patch;
    double weight = 0;
  };

  static std::vector<End> ends_around(const Axis& axis, double coordinate);
  /// Adds one corner of the cell around the probe; returns whether it is in the body.
  bool add_corner(const Body& body, const std::vector<End>& corner);
  double sum(const std::vector<Sample>& samples, Instant instant) const;

  const Problem* problem_;
  std::array<std::vector<End>, limits::axes> ends_;
  std::vector<Tap> taps_;
  std::vector<Sample> values_;  ///< prescribed values: Dirichlet walls and nodes outside the body
  std::vector<Sample> fluxes_;  ///< Neumann and Robin data
  std::vector<Tap> initial_taps_;
};

}  // namespace modejump
