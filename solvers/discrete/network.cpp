#include "solvers/discrete/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "solvers/discrete/multigrid_system.hpp"
#include "solvers/discrete/shifted_system.hpp"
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
    for (Index x = 0; x < points.count[0]; ++x, ++i) {
      around.move(0, x);
      const bool unknown = body().shape().is_unknown(around.point());
      const Bulk bulk = unknown ? bulk_of(body(), around) : Bulk{};
      lattice_.masses[i] = bulk.capacity;
      lattice_.leaks[i] = bulk.loss;
      double sum = bulk.loss;
      for (int a = 0; a < points.rank; ++a) {
        sum += lattice_.conductances[a][i] = conductance_of(body(), around, a);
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

void Network::apply_laplacian(std::span<const double> x, std::span<double> y) const {
  lattice_.multiply(0, x, y);
  const Index count = size();
  const double* masses = lattice_.masses.data();
#pragma omp parallel for simd if (parallel : count >= parallel_threshold)
  for (Index i = 0; i < count; ++i) y[i] /= masses[i] == 0 ? 1 : masses[i];
}

void Network::apply(std::span<const double> x, std::span<double> y) const {
  const int top = std::max(polynomial_.degree(), 1);
  apply_laplacian(x, y);
  if (polynomial_.coefficient(top) != 1) scale(polynomial_.coefficient(top), y);
  for (int power = top - 1; power >= 0; --power) {
    if (polynomial_.coefficient(power) != 0) add_scaled(polynomial_.coefficient(power), x, y);
    if (power > 0) apply_laplacian(Vector(y.begin(), y.end()), y);
  }
  for (const auto& [i, weight] : clamping_) y[i] += weight * x[i];
}

Vector Network::heating(const AppliedLoad& load, double time) const {
  if (load.role != AppliedLoad::Role::source) {
    Vector values = zero_vector(size());
    surface_heat_.apply(load, time, values);
    for (Index i = 0; i < size(); ++i) {
      if (values[i] != 0) values[i] /= lattice_.masses[i];
    }
    return values;
  }
  Vector values = sample(load.field, time);
  const CellArray<double>& capacity = body().properties().capacity();
  if (!capacity.varies()) {
    scale(1 / capacity[{}], values);
    return values;
  }
  Index i = 0;
  lattice_.points.for_each([&](const Point& point) {
    if (values[i] != 0)
      values[i] *= body().shape().volume({body().grid(), point}) / lattice_.masses[i];
    ++i;
  });
  return values;
}

Vector Network::times_quotient(Vector x) const {
  const Polynomial quotient = polynomial_.quotient();
  if (quotient.degree() == 0) {
    scale(quotient.coefficient(0), x);
    return x;
  }
  Vector result(size());
  for (int power = quotient.degree(); power >= 0; --power) {
    if (power < quotient.degree()) apply_laplacian(Vector(result), result);
    add_scaled(quotient.coefficient(power), x, result);
  }
  return result;
}

/// Boundary data b enter as Q(A) b.
Vector Network::forcing(const AppliedLoad& load, double time) const {
  if (load.role == AppliedLoad::Role::source) return heating(load, time);
  Vector result = times_quotient(heating(load, time));
  clamped_forcing_.apply(load, time, result);
  return result;
}

Vector Network::products(std::span<const double> x, BasisView basis) const {
  if (polynomial_.coefficients() == std::vector{0.0, 1.0})
    return energy_products(lattice_, x, basis);
  Vector sums = energy_products(lattice_, times_quotient({x.begin(), x.end()}), basis);
  add_scaled(polynomial_.coefficient(0), weighted_products(x, weights(), basis), sums);
  for (std::size_t v = 0; v < basis.size(); ++v) {
    for (const auto& [i, weight] : clamping_)
      sums[v] += weight * lattice_.masses[i] * x[i] * basis[v][i];
  }
  return sums;
}

double Network::tap_sum(int probe, std::span<const double> x) const {
  long double sum = 0;
  for (const Tap& tap : stencils()[probe].taps()) sum += tap.weight * x[tap.index];
  return static_cast<double>(sum);
}

void Network::to_points(std::span<const double> x, std::span<double> points) const {
  std::copy(x.begin(), x.end(), points.begin());
}

/// By Gershgorin's circles.
SpectrumBounds Network::bounds() const {
  Vector sums(size());
  lattice_.for_each_link([&](Index i, Index j, double conductance) {
    sums[i] += 2 * conductance;
    sums[j] += 2 * conductance;
  });
  double low = HUGE_VAL;
  double high = 0;
  for (Index i = 0; i < size(); ++i) {
    if (lattice_.masses[i] == 0) continue;
    low = std::min(low, lattice_.leaks[i] / lattice_.masses[i]);
    high = std::max(high, (lattice_.leaks[i] + sums[i]) / lattice_.masses[i]);
  }
  SpectrumBounds bounds{std::min(polynomial_(low), polynomial_(high)),
                        std::max(polynomial_(low), polynomial_(high))};
  if (polynomial_.degree() > 1 && !polynomial_.rises()) {
    // Samples this close miss an extremum between them by less than the margin.
    for (double x = high; x > std::max(low, 1e-30 * high); x /= 1.001) {
      const double margin =
          1e-6 * polynomial_.degree() * polynomial_.degree() * polynomial_.magnitude(x);
      bounds.lowest = std::min(bounds.lowest, polynomial_(x) - margin);
      bounds.highest = std::max(bounds.highest, polynomial_(x) + margin);
    }
  }
  std::fill(sums.begin(), sums.end(), 0.0);
  for (const auto& [i, weight] : clamping_) sums[i] += weight;
  const auto [least, most] = std::minmax_element(sums.begin(), sums.end());
  bounds.lowest += std::min(0.0, *least);
  bounds.highest += std::max(0.0, *most);
  return bounds;
}

std::unique_ptr<LinearSolver> Network::shifted(double shift, double factor, Poll poll) const {
  if (linear_solver_ != LinearSolverKind::multigrid) {
    return make_shifted_system(*this, shift, factor, linear_solver_, std::move(poll));
  }
  // Above the spectrum there are no smooth modes for coarse levels to find.
  if (factor < 0) {
    return make_shifted_system(*this, shift, factor, LinearSolverKind::conjugate_gradients,
                               std::move(poll));
  }
  if (!multigrid_) multigrid_.emplace(lattice_, poll);
  return make_multigrid_system(*this, *multigrid_, shift, factor, std::move(poll));
}

Vector Network::take_floating_part(std::span<double> x) const {
  Vector part = zero_vector(size());
  if (pieces_.floating() == 0) return part;
  Vector means = pieces_.sums([&](Index i) { return lattice_.masses[i] * x[i]; });
  for (Index p = 0; p < pieces_.count(); ++p) {
    means[p] = pieces_[p].leak == 0 ? means[p] / pieces_[p].mass : 0;
  }
  pieces_.for_each_point([&](Index i, Index p) { x[i] -= part[i] = means[p]; });
  return part;
}

Index Network::require_balance() const {
  if (pieces_.floating() == 0 || floating_rate() != 0) return 0;
  Vector net(pieces_.count());
  Vector gross(pieces_.count());
  for (const AppliedLoad& load : body().loads()) {
    // Higher powers of A add nothing to the total, except rounding.
    Vector heat = heating(load, 0);
    if (load.role != AppliedLoad::Role::source) scale(polynomial_.coefficient(1), heat);
    add_scaled(1, pieces_.sums([&](Index i) { return lattice_.masses[i] * heat[i]; }), net);
    add_scaled(1, pieces_.sums([&](Index i) { return lattice_.masses[i] * std::abs(heat[i]); }),
               gross);
  }
  constexpr double rounding = 1e-12;
  const bool whole = pieces_.total() == 1;
  for (Index p = 0; p < pieces_.count(); ++p) {
    if (pieces_[p].leak != 0 || std::abs(net[p]) <= rounding * gross[p]) continue;
    const Patch patch{&body().grid(), lattice_.points};
    const std::string piece =
        whole ? "the body"
              : "the piece of the body at " + patch.describe(patch.box.point(pieces_[p].point));
    throw InputError(
        "source",
        fmt::format("{} is insulated, but its sources and fluxes add up to {:.6g} instead "
                    "of 0, so there is no steady state; balance them, give one of its "
                    "surfaces a dirichlet or robin condition, or add a [time] table",
                    piece, net[p]));
  }
  return whole ? 0 : pieces_.floating();
}

}  // namespace modejump
