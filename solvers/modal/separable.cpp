#include "solvers/modal/separable.hpp"

#include <algorithm>
#include <cmath>

namespace modejump {
namespace {

/// The axes along which the materials or their contacts vary.
std::vector<int> varying_axes(const Body& body) {
  CellArray<std::uint16_t> regions;
  if (body.layout().has_contacts()) regions = body.layout().regions();
  regions.squeeze();
  std::vector<int> axes;
  for (int a = 0; a < body.grid().rank(); ++a) {
    if (regions.varies_along(a) || body.properties().varies_along(a)) axes.push_back(a);
  }
  return axes;
}

/// Whether `test(cell)` holds for each cell of the first line along an axis.
template <class Test>
bool holds_along(const Grid& grid, int axis, Test test) {
  for (Point cell{}; cell[axis] < grid.axes[axis].cells; ++cell[axis]) {
    if (!test(cell)) return false;
  }
  return true;
}

/// c1 k, across a wall and beside its first point.
double wall_conductivity(const Body& body, Face face) {
  Point cell{};
  cell[face.axis] = face.side * (body.grid().axes[face.axis].cells - 1);
  return body.problem().polynomial.coefficient(1) * body.properties().conductivity(face.axis)[cell];
}

/// False if a transfer varies over its wall.
bool find_betas(SeparableProblem& view) {
  for (int a = 0; a < view.grid.rank(); ++a) {
    for (const int side : {0, 1}) {
      const auto transfer = view.body.problem().wall({a, side}).transfer.constant();
      if (!transfer) return false;
      view.grid.axes[a].beta[side] =
          *transfer == 0 ? 0 : *transfer / wall_conductivity(view.body, {a, side});
    }
  }
  return true;
}

void list_loads(SeparableProblem& view) {
  using Role = AppliedLoad::Role;
  for (const AppliedLoad& load : view.body.loads()) {
    if (load.role == Role::source) {
      view.loads.push_back({&load, load.field});
    } else if (const auto face = view.body.shape().boundaries()[load.boundary].face) {
      const Axis& axis = view.grid.axes[face->axis];
      const double conductivity = wall_conductivity(view.body, *face);
      const bool ambient = load.role == Role::value && !axis.fixes_value(face->side);
      double factor = ambient ? axis.beta[face->side] : 1;
      if (load.role == Role::flux) {
        factor = 1 / (view.stack ? axis.conductivity : conductivity);
      } else if (axis.layered) {
        factor *= conductivity;
      }
      view.loads.push_back({&load, load.field.scaled(factor), face});
    }
  }
}

bool needs_plain_box(const Problem& problem) {
  return problem.mask || problem.grid.has(WallKind::clamped);
}

}  // namespace

std::optional<SeparableProblem> SeparableProblem::of(const Body& body) {
  const Problem& problem = body.problem();
  const Properties& properties = body.properties();
  if (body.layout().has_voids()) return std::nullopt;
  if (const auto axes = varying_axes(body); !axes.empty()) return stacked_along(body, axes[0]);

  const double k = properties.conductivity(0)[{}];
  std::vector<double> c = problem.polynomial.coefficients();
  for (int power = 1; power < std::ssize(c); ++power) c[power] *= std::pow(k, power);
  c[0] += properties.loss()[{}];
  SeparableProblem view{body, problem.grid, Polynomial(c), properties.capacity()[{}],
                        problem.clock};
  for (int a = 0; a < problem.grid.rank(); ++a) {
    view.grid.axes[a].conductivity = properties.conductivity(a)[{}] / k;
  }
  if (!find_betas(view) || (needs_plain_box(problem) && !view.is_plain_box())) return std::nullopt;
  list_loads(view);
  return view;
}

std::optional<SeparableProblem> SeparableProblem::stacked_along(const Body& body, int axis) {
  const Problem& problem = body.problem();
  const Properties& properties = body.properties();
  const Grid& grid = problem.grid;
  const Polynomial& p = problem.polynomial;
  const auto varying = varying_axes(body);
  const auto loses = [&](const Point& cell) {
    return p.coefficient(0) + properties.loss()[cell] >= 0;
  };
  SeparableProblem view{body, grid, Polynomial{0, 1}, 1, problem.clock};
  if (body.layout().has_voids() || needs_plain_box(problem) || p.degree() != 1 ||
      p.coefficient(1) < 0 || (!varying.empty() && varying != std::vector{axis}) ||
      !holds_along(grid, axis, loses) || !find_betas(view)) {
    return std::nullopt;
  }

  const int across = axis == 0 && grid.rank() > 1 ? 1 : 0;
  const CellArray<double>& reference = properties.conductivity(across);
  for (int a = 0; a < grid.rank(); ++a) {
    if (a == axis) continue;
    Axis& lateral = view.grid.axes[a];
    const CellArray<double>& k = properties.conductivity(a);
    lateral.conductivity = k[{}] / reference[{}];
    const bool robin = lateral.beta[0] != 0 || lateral.beta[1] != 0;
    const auto shares_modes = [&](const Point& cell) {
      return std::abs(k[cell] - lateral.conductivity * reference[cell]) <= 1e-15 * k[cell] &&
             (!robin || k[cell] == k[{}]);
    };
    if (!holds_along(grid, axis, shares_modes)) return std::nullopt;
  }
  view.grid.axes[axis].layered = true;
  view.stack = std::make_shared<const Stack>(body, view.grid.axes[axis], axis, across);
  list_loads(view);
  return view;
}

bool SeparableProblem::is_plain_box() const {
  return std::all_of(grid.axes.begin(), grid.axes.end(), [](const Axis& axis) {
    return axis.uniform() && !axis.layered && axis.conductivity == 1;
  });
}

}  // namespace modejump
