// A uniform grid on a box, with the kinds of its walls: all that determines the matrix A.
//
// "Points" are what a snapshot shows. "Unknowns" are the points that the solver determines: all
// but the nodes on Dirichlet and clamped walls. Arrays cover points, so both share one layout.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "solvers/problem/box.hpp"

namespace modejump {

enum class Centering { node, cell };
enum class WallKind { dirichlet, neumann, robin, periodic, clamped };

struct Axis {
  Index cells = 1;
  double size = 1;
  double origin = 0;
  Centering centering = Centering::node;
  std::array<WallKind, 2> walls{WallKind::dirichlet, WallKind::dirichlet};  ///< low side, high side
  std::array<double, 2> beta{};  ///< on a Robin wall, du/dn = -beta (u - ambient); otherwise 0

  double spacing() const { return size / cells; }
  bool periodic() const { return walls[0] == WallKind::periodic; }
  bool has(WallKind kind) const { return walls[0] == kind || walls[1] == kind; }
  /// Whether the first and last points lie on the walls.
  bool has_wall_nodes() const { return centering == Centering::node && !periodic(); }
  /// Whether the wall prescribes u itself.
  bool fixes_value(int side) const {
    return walls[side] == WallKind::dirichlet || walls[side] == WallKind::clamped;
  }
  bool has_known_node(int side) const { return has_wall_nodes() && fixes_value(side); }

  Index points() const { return has_wall_nodes() ? cells + 1 : cells; }
  Index first_unknown() const { return has_known_node(0) ? 1 : 0; }
  Index unknowns() const { return points() - first_unknown() - (has_known_node(1) ? 1 : 0); }
  bool is_unknown(Index i) const {
    return i >= first_unknown() && i < first_unknown() + unknowns();
  }
  double coordinate(Index i) const {
    return origin + size * ((i + (centering == Centering::cell ? 0.5 : 0.0)) / cells);
  }
  /// The length that point i stands for, in cells. A is symmetric under these weights.
  double weight(Index i) const { return has_wall_nodes() && (i == 0 || i == cells) ? 0.5 : 1.0; }
};

struct Face {
  int axis = 0;
  int side = 0;  ///< 0 is the low side, 1 the high one
};

struct Grid {
  std::vector<Axis> axes;

  int rank() const { return static_cast<int>(axes.size()); }
  bool has(WallKind kind) const;
  Box points() const;
  Box unknowns() const;
  /// The number of lines of unknowns along `axis`.
  Index lines_along(int axis) const { return unknowns().with(axis, 0, 1).size(); }
  /// The points that this process owns: a range of the slowest axis, or all of them.
  Box slab() const;
  /// The product of the axes' weights from `first_axis` on.
  double weight(const Point& point, int first_axis = 0) const;
};

/// "x", "y", "z", "x4", ...
std::string axis_name(int axis);
/// "x_min", "y_max", ...
std::string face_name(Face face);

}  // namespace modejump
