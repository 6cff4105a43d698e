#include "solvers/problem/probe_stencil.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

Box single(int rank, const Point& point) {
  Box box{.rank = rank, .first = point};
  box.count.fill(1);
  return box;
}

double sample_one(const Field& field, const Patch& patch, double time) {
  double value = 0;
  field.sample(patch, time, {&value, 1});
  return value;
}

}  // namespace

std::vector<ProbeStencil::End> ProbeStencil::ends_around(const Axis& axis, double coordinate) {
  const bool cell = axis.centering == Centering::cell;
  const auto cells = static_cast<double>(axis.cells);
  double at = std::clamp((coordinate - axis.origin) / axis.size, 0.0, 1.0) * cells;
  // A probe on a point or a wall, to rounding, reads that alone.
  const double slack = 4 * std::numeric_limits<double>::epsilon() *
                       (std::abs(coordinate) + std::abs(axis.origin)) / axis.spacing();
  if (std::abs(at - std::round(2 * at) / 2) <= slack) at = std::round(2 * at) / 2;
  if (cell) at -= 0.5;

  const auto end_at = [&](Index i, double weight) {
    if (axis.periodic()) return End{(i + axis.cells) % axis.cells, weight};
    const int side = i <= 0 ? 0 : 1;
    if (axis.is_unknown(i)) return End{i, weight};
    End end{std::clamp<Index>(i, 0, axis.points() - 1), weight, side, 0, 1};
    if (axis.fixes_value(side)) return end;
    const double half = axis.spacing() / 2;
    end.from_point = 1 / (1 + axis.beta[side] * half);
    end.from_data =
        half * (axis.walls[side] == WallKind::robin ? axis.beta[side] * end.from_point : 1);
    return end;
  };
  const auto below = static_cast<Index>(std::floor(at));
  double fraction = at - below;
  if (cell && !axis.periodic()) {
    if (below < 0) fraction = 2 * fraction - 1;
    if (below == axis.cells - 1) fraction *= 2;
  }
  std::vector<End> ends;
  if (fraction < 1) ends.push_back(end_at(below, 1 - fraction));
  if (fraction > 0) ends.push_back(end_at(below + 1, fraction));
  return ends;
}

ProbeStencil::ProbeStencil(const Problem& problem, const Body& body, const Probe& probe)
    : problem_(&problem) {
  const int rank = problem.grid.rank();
  Box corners{.rank = rank};
  for (int a = 0; a < rank; ++a) {
    ends_[a] = ends_around(problem.grid.axes[a], probe.at[a]);
    corners.count[a] = std::ssize(ends_[a]);
  }
  bool touches_body = false;
  std::vector<End> corner(rank);
  for (Index i = 0; i < corners.size(); ++i) {
    const Point choice = corners.point(i);
    for (int a = 0; a < rank; ++a) corner[a] = ends_[a][choice[a]];
    touches_body |= add_corner(body, corner);
  }
  if (!touches_body) {
    throw InputError("probe", fmt::format("\"{}\" lies outside the body; move it to where "
                                          "domain.mask is not zero",
                                          probe.name));
  }
}

bool ProbeStencil::add_corner(const Body& body, const std::vector<End>& corner) {
  const Grid& grid = problem_->grid;
  Point point{};
  double weight = 1;
  int fixed = 0;
  for (int a = 0; a < grid.rank(); ++a) {
    point[a] = corner[a].index;
    weight *= corner[a].weight;
    if (corner[a].from_point == 0) ++fixed;
  }
  const Box box = single(grid.rank(), point);
  const Index offset = grid.points().offset(point);
  if (!body.empty() && body[offset] == 0) {
    values_.push_back({&problem_->outside, {&grid, box}, weight});
    return false;
  }
  if (fixed == 0) initial_taps_.push_back({offset, weight});
  for (int a = 0; a < grid.rank(); ++a) {
    const End& end = corner[a];
    if (end.side < 0) continue;
    const Face face{a, end.side};
    const Load* load = &problem_->data(face);
    if (fixed == 0) {
      fluxes_.push_back({load, Patch::on_face(grid, box, face), weight * end.from_data});
      weight *= end.from_point;
    } else if (end.from_point == 0) {
      values_.push_back({load, Patch::on_face(grid, box, face), weight / fixed});
    }
  }
  if (fixed == 0) taps_.push_back({offset, weight});
  return true;
}

std::vector<Tap> ProbeStencil::axis_taps(int axis) const {
  std::vector<Tap> taps;
  for (const End& end : ends_[axis]) {
    if (end.from_point != 0) taps.push_back({end.index, end.weight * end.from_point});
  }
  return taps;
}

double ProbeStencil::sum(const std::vector<Sample>& samples, Instant instant) const {
  double total = 0;
  for (const auto& [load, patch, weight] : samples) {
    if (load->field.is_zero()) continue;
    total +=
        weight * problem_->factor(*load, instant) * sample_one(load->field, patch, instant.time);
  }
  return total;
}

double ProbeStencil::known_part(Instant instant) const {
  return sum(values_, instant) + sum(fluxes_, instant);
}

double ProbeStencil::initial_value() const {
  const Grid& grid = problem_->grid;
  const Instant first = problem_->clock->first();
  double total = sum(values_, first);
  for (const Tap& tap : initial_taps_) {
    const Patch patch{&grid, single(grid.rank(), grid.points().point(tap.index))};
    total += tap.weight * sample_one(problem_->initial, patch, first.time);
  }
  return total;
}

}  // namespace modejump
