#include "solvers/discrete/conduction.hpp"

#include <algorithm>

namespace modejump {

Bulk bulk_of(const Body& body, const ControlVolume& around) {
  Bulk bulk;
  around.for_each_part([&](const Point& cell, double volume) {
    if (!body.layout().in_body(cell)) return;
    bulk.volume += volume;
    bulk.capacity += volume * body.properties().capacity()[cell];
    bulk.loss += volume * body.properties().loss()[cell];
  });
  return bulk;
}

double conductance_of(const Body& body, const ControlVolume& around, int axis) {
  const Axis& along = body.grid().axes[axis];
  const RegionLayout& layout = body.layout();
  const CellArray<double>& conductivity = body.properties().conductivity(axis);
  const Index i = around.point()[axis];
  if (along.points() == 1 || (i + 1 == along.points() && !along.periodic())) return 0;
  if (along.centering == Centering::node) {
    double sum = 0;
    around.for_each_section(axis, i, [&](const Point& cell, double measure) {
      if (layout.in_body(cell)) sum += measure * conductivity[cell];
    });
    return sum * along.area(along.centre(i)) / along.width(i);
  }
  const Point& cell = around.point();
  const Index after = i + 1 == along.cells ? 0 : i + 1;
  Point next = cell;
  next[axis] = after;
  if (!layout.in_body(cell) || !layout.in_body(next)) return 0;
  return around.cell_section(axis) * along.area(along.edge(i + 1)) /
         (along.width(i) / (2 * conductivity[cell]) +
          (layout.has_contacts() ? layout.resistance(cell, next) : 0) +
          along.width(after) / (2 * conductivity[next]));
}

Index points_alike(const Body& body, const Point& point) {
  const Grid& grid = body.grid();
  const Axis& x = grid.axes[0];
  constexpr Index longest = 32;  // bounds the search in one array if another varies
  Index count = std::min(longest, x.cells - 1 - point[0]);
  if (x.centering != Centering::cell || !x.uniform() || count <= 1) return 1;
  const Properties& properties = body.properties();
  const auto shorten = [&](const Point& cell, int axis) {
    count = properties.conductivity(axis).run_from(cell, count);
    count = body.layout().regions().run_from(cell, count);
  };
  for (int a = 0; a < grid.rank() && count > 1; ++a) {
    Point next = point;
    next[a] = (point[a] + 1) % grid.axes[a].cells;
    shorten(point, a);
    shorten(next, a);
  }
  return properties.loss().run_from(point, properties.capacity().run_from(point, count));
}

Closure close_facet(const Problem& problem, WallKind kind, const Facet& facet, double conductivity,
                    double transfer) {
  const double depth = facet.depth / conductivity;
  const double resistance = facet.area > 0 ? depth / facet.area : 0;
  if (kind == WallKind::dirichlet) {
    return {.leak = depth > 0 ? facet.area / depth : 0, .kept = 0, .resistance = resistance};
  }
  // Neither a transfer nor a flux is given where c1 is 0.
  const double c1 = problem.polynomial.coefficient(1);
  const double h = transfer == 0 ? 0 : facet.slant * transfer / c1;
  const double kept = 1 / (1 + h * depth);
  const double area = facet.area * facet.slant * kept;
  return {facet.area * (h * kept), c1 == 0 ? 0 : area / c1, area * conductivity, kept, resistance};
}

std::vector<Closure> closures_of(const Body& body, int boundary, const Facets& facets) {
  const WallKind kind = body.shape().boundaries()[boundary].kind;
  const CellArray<double>& conductivity = body.properties().conductivity(facets.face.axis);
  const Box cells = body.grid().cells();
  const std::vector<double> transfers = body.transfers(boundary, facets);
  std::vector<Closure> closures;
  closures.reserve(transfers.size());
  for (const Facet& facet : facets.items) {
    const double k = conductivity[conductivity.varies() ? cells.point(facet.cell) : Point{}];
    closures.push_back(close_facet(body.problem(), kind, facet, k, transfers[closures.size()]));
  }
  return closures;
}

}  // namespace modejump
