// What makes a grid meaningless.
#include <cmath>

#include "solvers/problem/grid.hpp"
#include "solvers/problem/require.hpp"

namespace modejump {
namespace {

void check_axes(const Grid& grid) {
  require(grid.rank() >= 1 && grid.rank() <= limits::axes, "domain.cells",
          "found {} axes; give 1 to {}", grid.rank(), limits::axes);
  for (int a = 0; a < grid.rank(); ++a) {
    const Axis& axis = grid.axes[a];
    require(axis.cells >= 1 && axis.cells <= limits::cells_per_axis, "domain.cells",
            "found {}; an axis takes 1 to {} cells", axis.cells, limits::cells_per_axis);
    require(axis.size > 0 && std::isfinite(axis.size), "domain.size",
            "found {}; give a positive length", axis.size);
    const std::string key = axis.edges ? "domain." + grid.axis_name(a) : "";
    for (Index i = 0; i < (axis.edges ? axis.cells : 1); ++i) {
      require(axis.edge(i) < axis.centre(i) && (!axis.edges || axis.centre(i) < axis.edge(i + 1)),
              axis.edges ? key : "domain.origin",
              "double precision cannot tell the points apart near {}; move the box nearer to 0, "
              "or use wider cells",
              axis.edge(i));
      require(std::isnormal(axis.width(i) * axis.width(i)), axis.edges ? key : "domain.size",
              "the square of the spacing is beyond double precision; choose other units");
    }
  }
  const Axis& first = grid.axes[0];
  if (first.geometry == Geometry::box) return;
  const bool sphere = first.geometry == Geometry::sphere;
  require(grid.rank() <= (sphere ? 1 : 2), "domain.geometry", "a {}, but there are {}; give {}",
          sphere ? "sphere has the one axis r" : "cylinder has the axes r and z", grid.rank(),
          sphere ? "one" : "one or two");
  require(first.origin >= 0, "domain.origin", "r starts at {}; give a radius of 0 or more",
          first.origin);
}

void check_counts(const Grid& grid) {
  double points = 1;
  for (int a = 0; a < grid.rank(); ++a) {
    require(grid.axes[a].unknowns() >= 1, "domain.cells",
            "axis {} has no unknown between its walls; give it at least 2 cells",
            grid.axis_name(a));
    points *= grid.axes[a].points();
  }
  require(points <= limits::points, "domain.cells",
          "that is {:.3g} points, over the limit of {:.3g}; use no more than that", points,
          static_cast<double>(limits::points));
}

}  // namespace

void validate(const Grid& grid) {
  check_axes(grid);
  check_counts(grid);
}

}  // namespace modejump
