#include "solvers/problem/grid.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// The first of `count` indices for which `is_past` holds; it holds for all later ones.
template <class Predicate>
Index first_where(Index count, Predicate is_past) {
  Index low = 0;
  while (low < count) {
    const Index middle = low + (count - low) / 2;
    if (is_past(middle)) {
      count = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

}  // namespace

double Axis::area(double at) const {
  if (geometry == Geometry::box) return 1;
  return 2 * std::numbers::pi * at * (geometry == Geometry::sphere ? 2 * at : 1);
}

double Axis::measure(double from, double length) const {
  const double middle = length * area(from + length / 2);
  return geometry == Geometry::sphere ? middle + std::numbers::pi / 3 * length * length * length
                                      : middle;
}

double Axis::slack() const {
  return 4 * std::numeric_limits<double>::epsilon() * (std::abs(origin) + size);
}

double Axis::graded_weight(Index i) const {
  if (centering == Centering::cell) return measure(edge(i), width(i)) / spacing();
  double sum = i < cells ? measure(edge(i), width(i) / 2) : 0;
  if (i > 0 || periodic()) {
    const Index before = (i + cells - 1) % cells;
    sum += measure(centre(before), width(before) / 2);
  }
  return sum / spacing();
}

bool Grid::uniform() const {
  return std::all_of(axes.begin(), axes.end(), [](const Axis& axis) { return axis.uniform(); });
}

std::string Grid::axis_name(int axis) const {
  if (axes[0].geometry == Geometry::box) return modejump::axis_name(axis);
  return axis == 0 ? "r" : "z";
}

std::string Grid::face_name(Face face) const {
  return axis_name(face.axis) + (face.side == 0 ? "_min" : "_max");
}

Grid Grid::cell_centred() const {
  Grid result = *this;
  for (Axis& axis : result.axes) axis.centering = Centering::cell;
  return result;
}

Box Grid::cells() const {
  Box box{.rank = rank()};
  for (int a = 0; a < rank(); ++a) box.count[a] = axes[a].cells;
  return box;
}

Box Grid::cells_in(const Extent& extent) const {
  Box box{.rank = rank()};
  for (int a = 0; a < rank(); ++a) {
    const Axis& axis = axes[a];
    const double low = extent[a].low - axis.slack();
    const double high = extent[a].high + axis.slack();
    box.first[a] = first_where(axis.cells, [&](Index i) { return axis.centre(i) >= low; });
    box.count[a] =
        first_where(axis.cells, [&](Index i) { return axis.centre(i) > high; }) - box.first[a];
  }
  return box;
}

Box Grid::cells_over(const Extent& extent) const {
  Box box{.rank = rank()};
  for (int a = 0; a < rank(); ++a) {
    const Axis& axis = axes[a];
    const Interval along = extent[a];
    box.first[a] = first_where(axis.cells, [&](Index i) { return axis.edge(i + 1) >= along.low; });
    box.count[a] =
        first_where(axis.cells, [&](Index i) { return axis.edge(i) > along.high; }) - box.first[a];
  }
  return box;
}

Box Grid::points_of(const Box& cells) const {
  Box box = cells;
  for (int a = 0; a < rank() && cells.size() > 0; ++a) {
    if (axes[a].centering == Centering::cell) continue;
    const bool wraps = axes[a].periodic() && box.first[a] + box.count[a] == axes[a].cells;
    box = wraps ? box.with(a, 0, axes[a].cells) : box.with(a, box.first[a], box.count[a] + 1);
  }
  return box;
}

bool Grid::has(WallKind kind) const {
  return std::any_of(axes.begin(), axes.end(), [&](const Axis& axis) { return axis.has(kind); });
}

Box Grid::points() const {
  Box box{.rank = rank()};
  for (int a = 0; a < rank(); ++a) box.count[a] = axes[a].points();
  return box;
}

Box Grid::unknowns() const {
  Box box{.rank = rank()};
  for (int a = 0; a < rank(); ++a) {
    box.first[a] = axes[a].first_unknown();
    box.count[a] = axes[a].unknowns();
  }
  return box;
}

Box Grid::slab() const { return ranks::share(points(), rank() - 1); }

double Grid::weight(const Point& point, int first_axis) const {
  double product = 1;
  for (int a = first_axis; a < rank(); ++a) product *= axes[a].weight(point[a]);
  return product;
}

std::string axis_name(int axis) {
  constexpr std::array<const char*, limits::axes> names{"x",  "y",  "z",  "x4",
                                                        "x5", "x6", "x7", "x8"};
  return names.at(axis);
}

}  // namespace modejump
