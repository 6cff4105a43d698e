#include "solvers/problem/body/body.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solvers/problem/body/loads.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// Zeroes the plane of `box` at index `i` of `axis`, if the box has it.
void clear_plane(const Box& box, int axis, Index i, std::span<double> values) {
  if (i < box.first[axis] || i >= box.first[axis] + box.count[axis]) return;
  const Index run = box.stride(axis);
  for (Index at = (i - box.first[axis]) * run; at < box.size(); at += run * box.count[axis]) {
    std::fill_n(&values[at], run, 0.0);
  }
}

const Problem& validated(const Problem& problem) {
  validate(problem);
  return problem;
}

}  // namespace

Body::Data::Data(const Problem& given)
    : problem(validated(given)),
      shape(problem, remarks),
      properties(problem, shape.layout(), remarks),
      loads(apply_loads(problem, shape)) {}

Body::Body(const Problem& problem) : data_(std::make_shared<const Data>(problem)) {}

double Body::memory(const Problem& problem) {
  const auto cells = static_cast<double>(RegionLayout::shape(problem).size());
  double bytes = Properties::memory(problem) + 2 * cells;
  bool marks = problem.mask.has_value();
  for (const Region& region : problem.regions) {
    marks |= std::holds_alternative<Void>(region.filling);
    if (!region.where.constant()) bytes += cells;
  }
  return bytes + (marks ? 2.0 * problem.grid.points().size() : 0);
}

void Body::sample_unknowns(const Field& field, double time, std::span<double> values) const {
  const Patch patch{&grid(), grid().slab()};
  field.sample_unchecked(patch, time, values);
  if (shape().mask().empty()) {
    clear_known_nodes(grid(), patch.box, values);
  } else {
    Index i = 0;
    patch.box.for_each([&](const Point& point) {
      if (!shape().is_unknown(point)) values[i] = 0;
      ++i;
    });
  }
  field.require_finite(patch, time, values);
}

std::vector<double> Body::transfers(int boundary, const Facets& facets) const {
  const Surface& surface = *shape().boundaries()[boundary].surface;
  std::vector<double> values = facets.sample(surface.transfer, 0);
  const auto least = std::min_element(values.begin(), values.end());
  if (*least >= 0) return values;
  const Point point = facets.patch.box.point(facets.samples[least - values.begin()]);
  throw InputError(
      surface.key + ".transfer",
      fmt::format("it is {} at {}, but it must not be negative; heat flows from warm to "
                  "cold",
                  *least, facets.patch.describe(point)));
}

double Body::power(const AppliedLoad& load, double time) const {
  if (load.role == AppliedLoad::Role::source) {
    if (load.given->power) return *load.given->power;
    const double own = over_volume(shape(), load.field, time, grid().slab()).net;
    return ranks::reduce(own, ranks::Reduction::sum);
  }
  const std::vector<Facets> all = shape().facets(load.boundary);
  if (load.role == AppliedLoad::Role::flux) return over_area(all, load.field, time).net;
  const Box cells = grid().cells();
  double sum = 0;
  for (const Facets& facets : all) {
    const std::vector<double> gradients = facets.sample(load.field, time);
    for (std::size_t i = 0; i < gradients.size(); ++i) {
      const Facet& facet = facets.items[i];
      sum += gradients[i] * facet.area * facet.slant *
             properties().conductivity(facets.face.axis)[cells.point(facet.cell)];
    }
  }
  return sum * problem().polynomial.coefficient(1);
}

void clear_known_nodes(const Grid& grid, const Box& box, std::span<double> values) {
  for (int a = 0; a < grid.rank(); ++a) {
    const Axis& axis = grid.axes[a];
    if (axis.has_known_node(0)) clear_plane(box, a, 0, values);
    if (axis.has_known_node(1)) clear_plane(box, a, axis.cells, values);
  }
}

}  // namespace modejump
