#include "solvers/discrete/laplacian.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/discrete/conduction.hpp"
#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/problem/snapshot.hpp"

namespace modejump {
namespace {

/// A wall's closure for the second difference at the point beside it.
Closure closure_beside(const Body& body, Face face) {
  const Axis& axis = body.grid().axes[face.axis];
  const Index cell = face.side * (axis.cells - 1);
  const double k = body.properties().conductivity(face.axis)[{}];
  const double volume = axis.spacing() * axis.weight(face.side * (axis.points() - 1));
  const Facet facet{.area = axis.area(axis.edge(cell + face.side)) / (k * volume),
                    .depth = axis.centering == Centering::cell ? axis.width(cell) / 2 : 0};
  return close_facet(body.problem(), axis.walls[face.side], facet, k,
                     *body.problem().wall(face).transfer.constant());
}

/// An axis's part of the Laplacian at one of its points, without the walls' data.
std::vector<Tap> stencil_at(const Body& body, int a, Index i) {
  const Axis& axis = body.grid().axes[a];
  const Index last = axis.points() - 1;
  if (!axis.is_unknown(i) && axis.walls[i == 0 ? 0 : 1] == WallKind::dirichlet) {
    // Extrapolated from the two points inside.
    if (last < 3) return last == 2 ? stencil_at(body, a, 1) : std::vector<Tap>{};
    const Index inward = i == 0 ? 1 : -1;
    const double ratio = axis.width(i == 0 ? 0 : last - 1) / axis.width(i == 0 ? 1 : last - 2);
    std::vector<Tap> taps;
    for (const Index step : {1, 2}) {
      for (const Tap& tap : stencil_at(body, a, i + step * inward)) {
        taps.push_back({tap.index, tap.weight * (step == 1 ? 1 + ratio : -ratio)});
      }
    }
    return taps;
  }
  std::vector<Tap> taps{{i, 0}};
  for (const int side : {0, 1}) {
    if (i == side * last && !axis.periodic()) {
      taps[0].weight -= closure_beside(body, {a, side}).leak;
      continue;
    }
    const Index other = (i + 2 * side + last) % (last + 1);
    const Index lower = side == 0 ? other : i;
    const double conductance =
        axis.centering == Centering::node
            ? axis.area(axis.centre(lower)) / axis.width(lower)
            : 2 * axis.area(axis.edge(lower + 1)) / (axis.width(i) + axis.width(other));
    taps.push_back({other, conductance / (axis.spacing() * axis.weight(i))});
    taps[0].weight -= taps.back().weight;
  }
  return taps;
}

/// The layers of the slowest axis that a share's stencils reach and other ranks hold.
std::vector<Index> halo_of(const Body& body, const Box& share) {
  const int slowest = share.rank - 1;
  const Index first = share.first[slowest];
  const Index end = first + share.count[slowest];
  std::vector<Index> layers;
  if (first == end) return layers;
  for (const Index i : {first, end - 1}) {
    for (const Tap& tap : stencil_at(body, slowest, i)) {
      if (tap.index < first || tap.index >= end) layers.push_back(tap.index);
    }
  }
  return layers;
}

void add_wall_data(const Body& body, const AppliedLoad& load, Instant instant,
                   std::span<double> out) {
  const Face face = *body.shape().boundaries()[load.boundary].face;
  const Box slab = body.grid().slab();
  const Index beside = face.side * (body.grid().axes[face.axis].points() - 1);
  const Box layer = slab.with(face.axis, beside, 1).within(slab);
  const double weight =
      closure_beside(body, face).per(load.role) * body.problem().factor(load.schedule(), instant);
  if (layer.size() == 0 || weight == 0) return;
  Array data(layer.size());
  load.field.sample(Patch::on_face(body.grid(), slab, face), instant.time, data);
  for (Index i = 0; i < layer.size(); ++i) out[slab.offset(layer.point(i))] += weight * data[i];
}

}  // namespace

void require_laplacian(const Body& body) {
  const auto& boundaries = body.shape().boundaries();
  const auto is_plain = [](const Boundary& boundary) {
    return boundary.surface->transfer.constant().has_value();
  };
  bool plain = !body.layout().has_voids() && !body.layout().has_contacts() &&
               std::all_of(boundaries.begin(), boundaries.end(), is_plain);
  for (int a = 0; a < body.grid().rank(); ++a) plain &= !body.properties().conductivity(a).varies();
  if (plain) return;
  throw InputError(
      "output.fields",
      "\"laplacian\" needs one conductivity without voids or contacts, and a number for "
      "each transfer; ask for \"flux\" instead");
}

void laplacian(const Body& body, Instant instant, std::span<const double> u,
               std::span<double> out) {
  const Problem& problem = body.problem();
  const Grid& grid = problem.grid;
  const Box slab = grid.slab();
  const int slowest = grid.rank() - 1;
  const std::vector<Index> halo = halo_of(body, slab);
  const std::vector<double> halo_values = ranks::fetch_layers(
      grid.points(), u.data(), [&](const Box& share) { return halo_of(body, share); });
  const auto row_at = [&](const Point& start) {
    if (slab.contains(start)) return &u[slab.offset(start)];
    const Index layer = std::find(halo.begin(), halo.end(), start[slowest]) - halo.begin();
    const Box one = slab.with(slowest, start[slowest], 1);
    return &halo_values[layer * one.size() + one.offset(start)];
  };

  const Index length = slab.count[0];
  std::vector<std::pair<Index, std::vector<Tap>>>
      special;  // the points of a row without (1, -2, 1)
  for (Index i = 0; i < length; i += grid.axes[0].uniform() ? std::max<Index>(1, length - 1) : 1) {
    special.emplace_back(i, stencil_at(body, 0, i));
  }
#pragma omp parallel for if (slab.size() >= parallel_threshold)
  for (Index row = 0; row < slab.rows(); ++row) {
    const Point start = slab.point(row * length);
    const double* own = row_at(start);
    double* result = &out[row * length];
    const double scale = std::pow(grid.axes[0].spacing(), -2);
    for (Index i = 1; i + 1 < length; ++i) {
      result[i] = scale * ((own[i - 1] - own[i]) + (own[i + 1] - own[i]));
    }
    for (const auto& [i, taps] : special) {
      result[i] = 0;
      for (const Tap& tap : taps) result[i] += tap.weight * own[tap.index];
    }
    for (int a = 1; a <= slowest; ++a) {
      for (const Tap& tap : stencil_at(body, a, start[a])) {
        Point other = start;
        other[a] = tap.index;
        const double weight = tap.weight;
        const double* values = row_at(other);
        for (Index i = 0; i < length; ++i) result[i] += weight * values[i];
      }
    }
  }

  for (const AppliedLoad& load : body.loads()) {
    if (load.boundary >= 0 && load.boundary < 2 * grid.rank())
      add_wall_data(body, load, instant, out);
  }
  if (problem.polynomial.degree() >= 2) {
    Grid hinged = grid;
    for (Axis& axis : hinged.axes) {
      std::replace(axis.walls.begin(), axis.walls.end(), WallKind::clamped, WallKind::neumann);
    }
    clear_known_nodes(hinged, slab, out);
  }
  for (Index i = 0; i < std::ssize(body.shape().mask()); ++i) {
    if (!body.shape().contains(i)) out[i] = 0;
  }
  if (!std::isfinite(std::reduce(out.begin(), out.end()))) throw_overflow(problem.clock, instant);
}

}  // namespace modejump
