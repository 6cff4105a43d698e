#include "solvers/problem/grid.hpp"

#include <algorithm>

#include "solvers/problem/ranks.hpp"

namespace modejump {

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

std::string face_name(Face face) {
  return axis_name(face.axis) + (face.side == 0 ? "_min" : "_max");
}

}  // namespace modejump
