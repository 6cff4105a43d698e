// A product of axes, each uniform or graded, with the kinds of their walls.
//
// "Points" are what a snapshot shows. "Unknowns" are the points that the solver determines: all
// but the nodes on Dirichlet and clamped walls. Arrays cover points, so both share one layout.
#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "solvers/problem/box.hpp"

namespace modejump {

enum class Centering { node, cell };
/// An axis may be the radius of a full revolution.
enum class Geometry { box, cylinder, sphere };
enum class WallKind { dirichlet, neumann, robin, periodic, clamped };

struct Axis {
  Index cells = 1;
  double size = 1;
  double origin = 0;
  Centering centering = Centering::node;
  std::array<WallKind, 2> walls{WallKind::dirichlet, WallKind::dirichlet};  ///< low side, high side
  /// Set in a separable view alone: on a Robin wall, du/dn = -beta (u - ambient); otherwise 0.
  std::array<double, 2> beta{};
  Geometry geometry = Geometry::box;
  /// cells + 1 of them, from `origin` to `origin + size`. Null if the cells are equal.
  std::shared_ptr<const std::vector<double>> edges;
  /// Set in a separable view alone: the factor on this axis's part of A, and whether the materials
  /// vary along it, so that it is not transformed.
  double conductivity = 1;
  bool layered = false;

  /// Whether all cells have one width and one volume.
  bool uniform() const { return !edges && geometry == Geometry::box; }
  /// The mean width.
  double spacing() const { return size / cells; }
  double edge(Index i) const {
    return edges ? (*edges)[i] : origin + size * (static_cast<double>(i) / cells);
  }
  double width(Index cell) const { return edges ? edge(cell + 1) - edge(cell) : spacing(); }
  double centre(Index cell) const {
    return edges ? edge(cell) + width(cell) / 2 : origin + size * ((cell + 0.5) / cells);
  }
  /// The axis's factor in an area across it: 1, 2 pi r or 4 pi r^2.
  double area(double at) const;
  /// Its factor in a volume: the integral of `area` over `length` from `from` on.
  double measure(double from, double length) const;
  /// How far apart rounding may put two coordinates that are meant to be equal.
  double slack() const;

  /// There is none at r = 0, where `walls` says neumann.
  bool has_wall(int side) const { return geometry == Geometry::box || side == 1 || origin != 0; }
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
  double coordinate(Index i) const { return centering == Centering::cell ? centre(i) : edge(i); }
  /// The measure that point i stands for, over `spacing`. A is symmetric under these weights.
  double weight(Index i) const {
    if (!uniform()) return graded_weight(i);
    return has_wall_nodes() && (i == 0 || i == cells) ? 0.5 : 1.0;
  }
  double graded_weight(Index i) const;
};

struct Face {
  int axis = 0;
  int side = 0;  ///< 0 is the low side, 1 the high one
};

struct Interval {
  double low = -HUGE_VAL;
  double high = HUGE_VAL;
};
/// A box in space, which spans the axes that it does not bound.
using Extent = std::array<Interval, limits::axes>;

struct Grid {
  std::vector<Axis> axes;

  int rank() const { return static_cast<int>(axes.size()); }
  bool has(WallKind kind) const;
  bool uniform() const;
  /// "x", "y", "z", "x4", ..., or "r" and "z".
  std::string axis_name(int axis) const;
  /// "x_min", "r_max", ...
  std::string face_name(Face face) const;
  /// The same grid with its points at the centres of the cells.
  Grid cell_centred() const;

  Box cells() const;
  /// The cells whose centres lie in `extent`.
  Box cells_in(const Extent& extent) const;
  /// A box that holds every point whose volume has a part in `cells`.
  Box points_of(const Box& cells) const;
  /// The cells that overlap `extent`.
  Box cells_over(const Extent& extent) const;
  Box points() const;
  Box unknowns() const;
  /// The number of lines of unknowns along `axis`.
  Index lines_along(int axis) const { return unknowns().with(axis, 0, 1).size(); }
  /// The points that this process owns: a range of the slowest axis, or all of them.
  Box slab() const;
  /// The product of the axes' weights from `first_axis` on.
  double weight(const Point& point, int first_axis = 0) const;
};

/// Throws InputError, with the case's key, for a grid that means nothing.
void validate(const Grid& grid);

/// Of a box: "x", "y", "z", "x4", ...
std::string axis_name(int axis);

}  // namespace modejump
