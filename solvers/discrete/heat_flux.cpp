#include "solvers/discrete/heat_flux.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/discrete/flux_stencil.hpp"
#include "solvers/discrete/load_map.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/problem/snapshot.hpp"
#include "solvers/problem/threads.hpp"

namespace modejump {
namespace {

Index wrapped(const Axis& axis, Index i) {
  return i >= 0 && i < axis.points() ? i : (i + 2 * axis.points()) % axis.points();
}

/// The layers of the slowest axis that a share's stencils may reach and other ranks hold.
std::vector<Index> layers_beside(const Axis& axis, const Box& share) {
  const Index first = share.first[share.rank - 1];
  const Index end = first + share.count[share.rank - 1];
  std::vector<Index> layers;
  for (const Index i : {first - 2, first - 1, end, end + 1}) {
    const Index layer = wrapped(axis, i);
    if (first < end && (layer == i || axis.periodic()) && (layer < first || layer >= end))
      layers.push_back(layer);
  }
  return layers;
}

/// A snapshot on this rank's slab and the layers beside it.
class PaddedSlab {
 public:
  PaddedSlab(const Grid& grid, std::span<const double> u)
      : grid_(&grid),
        slab_(grid.slab()),
        u_(u),
        layers_(layers_beside(grid.axes.back(), slab_)),
        beside_(ranks::fetch_layers(grid.points(), u.data(), [&](const Box& share) {
          return layers_beside(grid.axes.back(), share);
        })) {}

  /// u at `steps` along `axis`, whose stride is given, from a point with this offset in the slab.
  double at(const Point& point, Index offset, int axis, Index stride, int steps) const {
    const auto place = static_cast<std::uint64_t>(point[axis] + steps - slab_.first[axis]);
    if (place < static_cast<std::uint64_t>(slab_.count[axis])) return u_[offset + steps * stride];
    return across_edge(point, offset, axis, stride, steps);
  }

 private:
  double across_edge(const Point& point, Index offset, int axis, Index stride, int steps) const {
    const Index i = wrapped(grid_->axes[axis], point[axis] + steps);
    if (i >= slab_.first[axis] && i < slab_.first[axis] + slab_.count[axis])
      return u_[offset + (i - point[axis]) * stride];
    const Index layer = std::find(layers_.begin(), layers_.end(), i) - layers_.begin();
    return beside_[layer * stride + offset % stride];
  }

  const Grid* grid_;
  Box slab_;
  std::span<const double> u_;
  std::vector<Index> layers_;
  std::vector<double> beside_;
};

void take_links(const Body& body, const PaddedSlab& u, int axis, std::span<double> flux) {
  const Box slab = body.grid().slab();
  const Index stride = slab.stride(axis);
  const Index first = body.grid().points().offset(slab.first);
  const double c1 = body.problem().polynomial.coefficient(1);
#pragma omp parallel if (threads_pay(slab.size()))
  {
    FluxStencils stencils(body, axis);
#pragma omp for
    for (Index row = 0; row < slab.rows(); ++row) {
      Index offset = row * slab.count[0];
      for (Point point = slab.point(offset); point[0] < slab.first[0] + slab.count[0];
           ++point[0], ++offset) {
        if (!body.shape().contains(first + offset)) {
          flux[offset] = body.shape().masked_out(first + offset) ? 0 : NAN;
          continue;
        }
        const FluxStencil& stencil = stencils.at(point);
        double sum = 0;
        for (int k = 0; k < 4; ++k) {
          if (stencil.links[k] == 0) continue;
          sum += stencil.links[k] * (u.at(point, offset, axis, stride, k - 2) -
                                     u.at(point, offset, axis, stride, k - 1));
        }
        flux[offset] = c1 * sum;
      }
    }
  }
}

void add_surface(const Body& body, int boundary, const Facets& facets, Instant instant,
                 std::span<const double> u, std::span<double> flux) {
  const Problem& problem = body.problem();
  const Box points = problem.grid.points();
  const Index first = points.offset(problem.grid.slab().first);
  const double inward = (facets.face.side == 0 ? 1 : -1) * problem.polynomial.coefficient(1);
  const std::vector<Closure> closures = closures_of(body, boundary, facets);
  FluxStencils stencils(body, facets.face.axis);
  std::vector<Tap> targets;
  for (const Facet& facet : facets.items) {
    const double weight =
        inward * stencils.at(points.point(facet.point)).per_heat[facets.face.side];
    flux[facet.point - first] -= weight * closures[targets.size()].leak * u[facet.point - first];
    targets.push_back({std::ssize(targets), weight});
  }
  LoadMap map(body);
  map.add_facets(boundary, facets, closures, targets);
  for (const AppliedLoad& load : body.loads()) {
    if (load.boundary != boundary) continue;
    std::vector<double> sums(targets.size());
    map.apply(load, instant.time, sums);
    const double factor = problem.factor(load.schedule(), instant);
    for (std::size_t i = 0; i < sums.size(); ++i)
      flux[facets.items[i].point - first] += factor * sums[i];
  }
}

}  // namespace

void heat_flux(const Body& body, Instant instant, std::span<const double> u,
               std::span<const std::span<double>> components) {
  const Grid& grid = body.grid();
  const PaddedSlab padded(grid, u);
  for (int a = 0; a < grid.rank(); ++a) take_links(body, padded, a, components[a]);
  const bool on_nodes = grid.axes[0].centering == Centering::node;
  for (int b = 0; b < std::ssize(body.shape().boundaries()); ++b) {
    const Boundary& boundary = body.shape().boundaries()[b];
    if (boundary.is_insulated() || (on_nodes && boundary.fixes_value())) continue;
    for (const Facets& facets : body.shape().facets(b, grid.slab()))
      add_surface(body, b, facets, instant, u, components[facets.face.axis]);
  }
  for (const std::span<const double> flux : components) {
    if (std::any_of(flux.begin(), flux.end(), [](double value) { return std::isinf(value); }))
      throw_overflow(body.problem().clock, instant);
  }
}

}  // namespace modejump
