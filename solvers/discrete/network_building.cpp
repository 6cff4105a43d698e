// From a body's cells and surfaces to the network's masses, links and leaks.
#include <algorithm>
#include <cmath>

#include "solvers/discrete/network.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

/// P(L) / m in terms of A = L / m.
Polynomial rates_of(const Body& body) {
  if (body.problem().polynomial.coefficients() == std::vector{0.0, 1.0}) return {0, 1};
  const double capacity = body.properties().capacity()[{}];
  std::vector<double> c = body.problem().polynomial.coefficients();
  for (int power = 0; power < std::ssize(c); ++power) c[power] *= std::pow(capacity, power - 1);
  return Polynomial(c);
}

}  // namespace

Network::Network(Body body, LinearSolverKind linear_solver)
    : Model(std::move(body)),
      linear_solver_(linear_solver),
      polynomial_(rates_of(this->body())),
      surface_heat_(this->body()),
      clamped_forcing_(this->body()) {
  fill_lattice();
  cut_known_nodes();
  add_surfaces();
  pieces_ = Pieces(lattice_, this->body().shape().mask().empty(), polynomial_.degree() == 1);
}

double Network::memory(const Problem& problem) {
  return sizeof(double) * (problem.grid.rank() + 3.0) * problem.grid.points().size();
}

void Network::fill_lattice() {
  const Grid& grid = body().grid();
  const Box points = grid.points();
  lattice_ = {points, {}, Array(points.size()), Array(points.size())};
  for (int a = 0; a < points.rank; ++a) lattice_.conductances.emplace_back(points.size());
  bool in_range = true;
#pragma omp parallel for reduction(&& : in_range) if (points.size() >= parallel_threshold / 8)
  for (Index row = 0; row < points.rows(); ++row) {
    Index i = row * points.count[0];
    ControlVolume around(grid, points.point(i));
    for (Index x = 0, count = 0; x < points.count[0]; x += count, i += count) {
      around.move(0, x);
      count = points_alike(body(), around.point());
      const bool unknown = body().shape().is_unknown(around.point());
      const Bulk bulk = unknown ? bulk_of(body(), around) : Bulk{};
      std::fill_n(&lattice_.masses[i], count, bulk.capacity);
      std::fill_n(&lattice_.leaks[i], count, bulk.loss);
      double sum = bulk.loss;
      for (int a = 0; a < points.rank; ++a) {
        const double conductance = conductance_of(body(), around, a);
        std::fill_n(&lattice_.conductances[a][i], count, conductance);
        sum += conductance;
      }
      in_range =
          in_range && (!unknown || (std::isnormal(bulk.capacity) &&
                                    std::isfinite(polynomial_.magnitude(4 * sum / bulk.capacity))));
    }
  }
  if (in_range) return;
  throw InputError(
      "equation",
      "the cells' capacities or conductances are beyond double precision; choose units "
      "that bring the properties and the cell sizes nearer to 1");
}

/// A link to a known node is a leak, with that node's value for its ambient.
void Network::cut_known_nodes() {
  if (body().grid().axes[0].centering == Centering::cell) return;
  const Box& points = lattice_.points;
  for (Index node = 0; node < size(); ++node) {
    if (lattice_.masses[node] != 0) continue;
    const Point point = points.point(node);
    for (int k = 0; k < 2 * points.rank; ++k) {
      const int a = k / 2;
      Point other = point;
      other[a] = (point[a] + (k % 2 == 0 ? points.count[a] - 1 : 1)) % points.count[a];
      const Index i = points.offset(other);
      const double conductance = std::exchange(lattice_.conductances[a][k % 2 == 0 ? i : node], 0);
      if (conductance == 0 || lattice_.masses[i] == 0) continue;
      lattice_.leaks[i] += conductance;
      surface_heat_.add_node(point, {i, conductance});
    }
  }
}

void Network::add_surfaces() {
  const BodyShape& shape = body().shape();
  const bool on_nodes = body().grid().axes[0].centering == Centering::node;
  for (int b = 0; b < std::ssize(shape.boundaries()); ++b) {
    const Boundary& boundary = shape.boundaries()[b];
    if (boundary.kind == WallKind::clamped) add_clamped_wall(b);
    if (boundary.is_insulated() || (boundary.fixes_value() && on_nodes)) continue;
    for (const Facets& facets : shape.facets(b)) {
      const std::vector<Closure> closures = closures_of(body(), b, facets);
      std::vector<Tap> targets;
      for (const Facet& facet : facets.items) {
        const bool unknown = lattice_.masses[facet.point] != 0;
        if (unknown) lattice_.leaks[facet.point] += closures[targets.size()].leak;
        targets.push_back({facet.point, unknown ? 1.0 : 0.0});
      }
      surface_heat_.add_facets(b, facets, closures, targets);
    }
  }
}

/// A hinged wall has A u = 0 on its nodes. On a clamped one A u follows from the node's own balance
/// of heat, with the gradient given, and enters A^2 u at the unknown beside it.
void Network::add_clamped_wall(int boundary) {
  const BodyShape& shape = body().shape();
  const Face face = *shape.boundaries()[boundary].face;
  const Box& points = lattice_.points;
  const auto is_own = [&](const AppliedLoad& load) { return load.boundary == boundary; };
  const bool has_data = std::any_of(body().loads().begin(), body().loads().end(), is_own);
  for (const Index offset : shape.held_nodes(boundary)) {
    const Point node = points.point(offset);
    Point beside = node;
    beside[face.axis] += 1 - 2 * face.side;
    const Index unknown = points.offset(beside);
    if (lattice_.masses[unknown] == 0) continue;
    const double link =
        conductance_of(body(), {body().grid(), face.side == 0 ? node : beside}, face.axis);
    const double gain = polynomial_.coefficient(2) * (link / lattice_.masses[unknown]) /
                        bulk_of(body(), {body().grid(), node}).capacity;
    clamping_.push_back({unknown, gain * link});
    if (!has_data) continue;
    for_each_neighbour(body(), node, [&](const Point& other, int, double conductance) {
      clamped_forcing_.add_node(node, {unknown, gain * conductance});
      if (other != beside) clamped_forcing_.add_node(other, {unknown, -gain * conductance});
    });
    for (int b = 0; b < 2 * points.rank; ++b) {
      if (shape.boundaries()[b].is_insulated()) continue;
      for (const Facets& facets : shape.facets(b, Box::of(points.rank, node))) {
        const std::vector<Closure> closures = closures_of(body(), b, facets);
        for (const Closure& closure : closures) {
          clamped_forcing_.add_node(node, {unknown, gain * closure.leak});
        }
        clamped_forcing_.add_facets(b, facets, closures,
                                    std::vector(closures.size(), Tap{unknown, -gain}));
      }
    }
  }
}

}  // namespace modejump
