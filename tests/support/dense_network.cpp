#include "tests/support/dense_network.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace modejump::testing {
namespace {

using Real = DenseNetwork::Real;
using Column = DenseNetwork::Column;

Real value_in(const Field& field, const Patch& patch) {
  double value = 0;
  field.sample(patch, 0, {&value, 1});
  return value;
}

/// The power of r in an area, and the factor before it.
std::pair<int, Real> revolution(const Axis& axis) {
  const int power = static_cast<int>(axis.geometry);
  return {power, power == 0 ? 1 : 2 * power * std::numbers::pi_v<Real>};
}

Real area_at(const Axis& axis, Real r) {
  const auto [power, factor] = revolution(axis);
  return factor * std::pow(r, power);
}

Real volume_between(const Axis& axis, Real low, Real high) {
  const auto [power, factor] = revolution(axis);
  if (high <= low) return 0;
  return factor * (high - low) *
         (power == 0   ? 1
          : power == 1 ? (high + low) / 2
                       : (high * high + high * low + low * low) / 3);
}

Real width_of(const Axis& axis, Index i) {
  return static_cast<Real>(axis.edge(i + 1)) - axis.edge(i);
}

std::optional<Point> beyond(const Grid& grid, Point cell, Face face) {
  const Axis& axis = grid.axes[face.axis];
  const Index next = cell[face.axis] + (face.side == 0 ? -1 : 1);
  cell[face.axis] = (next + axis.cells) % axis.cells;
  return next == cell[face.axis] || axis.periodic() ? std::optional(cell) : std::nullopt;
}

}  // namespace

DenseNetwork::DenseNetwork(const Problem& problem)
    : problem_(problem),
      grid_(problem.grid),
      centres_(grid_.cell_centred()),
      points_(grid_.points()),
      capacities_(points_.size()),
      losses_(points_.size()),
      leaks_(points_.size()),
      conductances_(points_.size(), Column(points_.size())),
      held_(points_.size()) {
  grid_.cells().for_each([&](const Point& cell) {
    if (material_of(cell) != nullptr) add_cell(cell);
  });
  points_.for_each([&](const Point& point) {
    u_.push_back(value_in(problem.initial, {&grid_, Box::of(points_.rank, point)}));
  });
}

int DenseNetwork::region_of(const Point& cell) const {
  for (int r = static_cast<int>(problem_.regions.size()) - 1; r >= 0; --r) {
    const Region& region = problem_.regions[r];
    bool inside = value_in(region.where, {&centres_, Box::of(points_.rank, cell)}) != 0;
    for (int a = 0; a < points_.rank; ++a) {
      const double centre = centres_.axes[a].coordinate(cell[a]);
      inside &= region.box[a].low <= centre && centre <= region.box[a].high;
    }
    if (inside) return r;
  }
  return -1;
}

const Material* DenseNetwork::material_of(const Point& cell) const {
  const int r = region_of(cell);
  return r < 0 ? &*problem_.material : std::get_if<Material>(&problem_.regions[r].filling);
}

Real DenseNetwork::conductivity(const Point& cell, int axis) const {
  const std::vector<Field>& fields = material_of(cell)->conductivity;
  return value_in(fields[axis % fields.size()], {&centres_, Box::of(points_.rank, cell)});
}

void DenseNetwork::add_cell(const Point& cell) {
  const bool on_nodes = grid_.axes[0].centering == Centering::node;
  for (int corner = 0; corner < (on_nodes ? 1 << points_.rank : 1); ++corner) {
    Point point = cell;
    Position low{};
    Position high{};
    for (int a = 0; a < points_.rank; ++a) {
      const int side = corner >> a & 1;
      point[a] = (cell[a] + side) % points_.count[a];
      low[a] = on_nodes ? side / 2.0 : 0;
      high[a] = on_nodes ? low[a] + 0.5 : 1;
    }
    add_part(cell, point, low, high);
  }
}

void DenseNetwork::add_part(const Point& cell, const Point& point, const Position& low,
                            const Position& high) {
  const auto place = [&](int a, Real share) {
    return grid_.axes[a].edge(cell[a]) + share * width_of(grid_.axes[a], cell[a]);
  };
  const auto measure = [&](int skipped, const Extent& box) {
    Real product = 1;
    for (int a = 0; a < points_.rank; ++a) {
      if (a == skipped) continue;
      product *= volume_between(grid_.axes[a], std::max<Real>(place(a, low[a]), box[a].low),
                                std::min<Real>(place(a, high[a]), box[a].high));
    }
    return product;
  };
  const Index i = points_.offset(point);
  const Material& material = *material_of(cell);
  const Patch centre{&centres_, Box::of(points_.rank, cell)};
  capacities_[i] += measure(-1, {}) * value_in(material.density.value_or(1), centre) *
                    value_in(material.specific_heat.value_or(1), centre);
  losses_[i] += measure(-1, {}) * value_in(material.loss, centre);
  for (const Source& source : problem_.sources) {
    const Real value = value_in(source.field, {&grid_, Box::of(points_.rank, point)});
    sources_.push_back({i, &source, value * measure(-1, source.box.value_or(Extent{}))});
  }

  for (int k = 0; k < 2 * points_.rank; ++k) {
    const Face face{k / 2, k % 2};
    const int a = face.axis;
    const Axis& axis = grid_.axes[a];
    const double share = face.side == 0 ? low[a] : high[a];
    const Real area = measure(a, {}) * area_at(axis, place(a, share));
    const Real own = width_of(axis, cell[a]) / conductivity(cell, a);
    const auto next = beyond(grid_, cell, face);
    if (share == 0.5) {
      Point other = point;
      other[a] = (cell[a] + face.side) % points_.count[a];
      conductances_[i][points_.offset(other)] += area / own;
    } else if (!next || material_of(*next) == nullptr) {
      add_surface(cell, point, face, area);
    } else if (axis.centering == Centering::cell) {
      Real resistance = own / 2 + width_of(axis, (*next)[a]) / conductivity(*next, a) / 2;
      for (const Contact& contact : problem_.contacts) {
        const auto joins = [&](int s) {
          return problem_.find_region(contact.between[s]) == region_of(cell) &&
                 problem_.find_region(contact.between[1 - s]) == region_of(*next);
        };
        if (joins(0) || joins(1)) resistance += contact.resistance;
      }
      conductances_[i][points_.offset(*next)] += area / resistance;
    }
  }
}

void DenseNetwork::add_surface(const Point& cell, const Point& point, Face face, Real area) {
  const Axis& axis = grid_.axes[face.axis];
  const bool on_cells = axis.centering == Centering::cell;
  const auto next = beyond(grid_, cell, face);
  const Void* hole = next ? &std::get<Void>(problem_.regions[region_of(*next)].filling) : nullptr;
  const Surface& surface = next ? hole->surface : problem_.wall(face);
  const bool fixed = (next ? hole->kind : axis.walls[face.side]) == WallKind::dirichlet;
  Patch patch{&grid_, Box::of(points_.rank, point)};
  if (on_cells) patch.towards = face;

  const Index i = points_.offset(point);
  const auto add = [&](std::vector<Datum>& data, const std::vector<Load>& loads, Real weight) {
    for (const Load& load : loads) data.push_back({i, &load, weight * value_in(load.field, patch)});
  };
  if (fixed && !on_cells) {
    if (!held_[i].contains(&surface)) add(held_[i][&surface], surface.values, 1);
    return;
  }
  const Real k = conductivity(cell, face.axis);
  const Real s = on_cells ? width_of(axis, cell[face.axis]) / 2 / k : 0;
  const Real h = value_in(surface.transfer, patch);
  const Real leak = fixed ? area / s : area * h / (1 + h * s);
  leaks_[i] += leak;
  add(inflows_, surface.values, leak);
  add(inflows_, surface.fluxes, area / (1 + h * s));
  add(inflows_, surface.gradients, area * k);
}

Column DenseNetwork::sum(const std::vector<Datum>& data, Instant instant) const {
  Column sums(points_.size());
  for (const auto& [point, load, weight] : data)
    sums[point] += weight * problem_.factor(load->schedule, instant);
  return sums;
}

Column DenseNetwork::known_values(Instant instant) const {
  Column values(points_.size());
  for (Index i = 0; i < points_.size(); ++i) {
    for (const auto& [surface, data] : held_[i])
      values[i] += sum(data, instant)[i] / held_[i].size();
  }
  return values;
}

std::optional<Column> DenseNetwork::solve(Real shift, Column heat, const Column& known) const {
  std::vector<Index> order;
  for (Index i = 0; i < points_.size(); ++i) {
    if (capacities_[i] > 0 && held_[i].empty()) order.push_back(i);
  }
  std::vector<Column> links = conductances_;
  Column leaks(points_.size());
  for (const Index i : order) {
    leaks[i] = shift * capacities_[i] + losses_[i] + leaks_[i];
    for (Index j = 0; j < points_.size(); ++j) {
      if (held_[j].empty()) continue;
      leaks[i] += links[i][j];
      heat[i] += links[i][j] * known[j];
    }
  }
  // Taking a point out joins its neighbours to each other and to its leak.
  Column pivots(points_.size());
  for (auto at = order.begin(); at != order.end(); ++at) {
    pivots[*at] = leaks[*at];
    for (auto j = at + 1; j != order.end(); ++j) pivots[*at] += links[*at][*j];
    if (pivots[*at] == 0) return std::nullopt;
    for (auto i = at + 1; i != order.end(); ++i) {
      const Real share = links[*i][*at] / pivots[*at];
      if (share == 0) continue;
      leaks[*i] += share * leaks[*at];
      heat[*i] += share * heat[*at];
      for (auto j = at + 1; j != order.end(); ++j) links[*i][*j] += share * links[*at][*j];
    }
  }
  Column u = known;
  for (auto at = order.rbegin(); at != order.rend(); ++at) {
    for (auto j = order.rbegin(); j != at; ++j) heat[*at] += links[*at][*j] * u[*j];
    u[*at] = heat[*at] / pivots[*at];
  }
  return u;
}

bool DenseNetwork::is_anchored() const {
  return solve(0, Column(points_.size()), Column(points_.size())).has_value();
}

std::vector<double> DenseNetwork::at(Instant instant) {
  // Each step is to the weighted mean of two levels, as a steady solve with the old level for a
  // leak.
  const auto advance = [&](Real shift, Real theta, Instant from, Instant to) {
    Column heat(points_.size());
    Column known(points_.size());
    for (const auto& [when, weight] : {std::pair{from, 1 - theta}, std::pair{to, theta}}) {
      const std::array parts{sum(sources_, when), sum(inflows_, when), known_values(when)};
      for (Index i = 0; i < points_.size(); ++i) {
        heat[i] += weight * (parts[0][i] + parts[1][i] + shift * capacities_[i] * u_[i]);
        known[i] += weight * parts[2][i];
      }
    }
    const Column mean = *solve(shift, heat, known);
    for (Index i = 0; i < points_.size(); ++i) u_[i] = (mean[i] - (1 - theta) * u_[i]) / theta;
  };
  const auto& clock = problem_.clock;
  if (!clock) advance(0, 1, {}, {});
  for (; level_ < instant.level; ++level_) {
    const Real theta = clock->theta(level_);
    advance(1 / (theta * clock->dt), theta, clock->at(level_), clock->at(level_ + 1));
  }
  std::vector<double> values(points_.size(), NAN);
  const Column known = known_values(instant);
  for (Index i = 0; i < points_.size(); ++i) {
    if (capacities_[i] > 0) values[i] = static_cast<double>(held_[i].empty() ? u_[i] : known[i]);
  }
  return values;
}

Real DenseNetwork::stored_heat(const std::vector<double>& u) const {
  Real total = 0;
  for (Index i = 0; i < points_.size(); ++i)
    total += capacities_[i] > 0 ? capacities_[i] * u[i] : 0;
  return total;
}

Real DenseNetwork::lost_heat(const std::vector<double>& u) const {
  Real total = 0;
  for (Index i = 0; i < points_.size(); ++i) total += capacities_[i] > 0 ? losses_[i] * u[i] : 0;
  return total;
}

Real DenseNetwork::source_heat(Instant instant) const {
  const Column heat = sum(sources_, instant);
  return std::accumulate(heat.begin(), heat.end(), Real{0});
}

}  // namespace modejump::testing
