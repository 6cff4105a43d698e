#include "solvers/discrete/assembly.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {

Assembly::Assembly(const Problem& problem) : Model(problem), points_(problem.grid.points()) {
  const Grid& grid = problem.grid;
  const Box unknowns = grid.unknowns();
  for (Index i = 0; i < unknowns.size(); ++i) {
    const Point point = unknowns.point(i);
    const Index offset = points_.offset(point);
    if (!body().empty() && body()[offset] == 0) continue;
    offsets_.push_back(offset);
    weights_.push_back(grid.weight(point));
    volume_ += weights_.back();
  }
  for (const Face face : problem.faces_with_data()) {
    boundaries_[&problem.data(face)].patch = Patch::on_face(grid, unknowns, face);
  }
  if (problem.mask) boundaries_[&problem.outside].patch = {&grid, points_};

  leaks_.resize(size());
  SparseMatrix::Entries row;
  for (Index unknown = 0; unknown < size(); ++unknown) {
    const Point point = points_.point(offsets_[unknown]);
    row.emplace_back(unknown, 0.0);
    for (int axis = 0; axis < grid.rank(); ++axis) {
      for (const int side : {0, 1}) add_side(unknown, point, {axis, side}, row);
    }
    laplacian_.append_row(row);
  }
}

Index Assembly::unknown_at(Index offset) const {
  return std::lower_bound(offsets_.begin(), offsets_.end(), offset) - offsets_.begin();
}

void Assembly::add_side(Index unknown, const Point& point, Face face, SparseMatrix::Entries& row) {
  const Axis& axis = problem().grid.axes[face.axis];
  const double h = axis.spacing();
  const double length = h * axis.weight(point[face.axis]);
  // The flow out is conductance u - gain data, for the length that the unknown stands for.
  const auto add_flow = [&](double conductance, double gain, const Load& load, const Point& at) {
    row[0].second += conductance / length;
    leaks_[unknown] += conductance / length;
    if (const auto found = boundaries_.find(&load); found != boundaries_.end()) {
      Boundary& boundary = found->second;
      boundary.couplings.push_back({unknown, boundary.patch.box.offset(at), gain / length});
    }
    if (conductance != 0) floats_ = false;
  };

  Point next = point;
  Index& i = next[face.axis];
  i += face.side == 0 ? -1 : 1;
  if (axis.periodic()) i = (i + axis.cells) % axis.cells;
  if (i >= 0 && i < axis.points()) {
    const Index offset = points_.offset(next);
    if (!body().empty() && body()[offset] == 0)
      return add_flow(1 / h, 1 / h, problem().outside, next);
    if (axis.is_unknown(i)) {
      if (offset == offsets_[unknown]) return;  // one periodic cell
      row[0].second += 1 / h / length;
      row.emplace_back(unknown_at(offset), -1 / h / length);
      return;
    }
  }

  i = 0;
  const Load& data = problem().data(face);
  const WallKind kind = axis.walls[face.side];
  const bool cell = axis.centering == Centering::cell;
  if (kind == WallKind::neumann) return add_flow(0, 1, data, next);
  if (kind == WallKind::clamped) {
    clamped_diagonal_.push_back(
        {unknown, 2 * problem().polynomial.coefficient(2) / std::pow(h, 4)});
  }
  const double beta = axis.beta[face.side];
  const double conductance =
      kind == WallKind::robin ? beta / (cell ? 1 + beta * h / 2 : 1) : (cell ? 2 : 1) / h;
  add_flow(conductance, conductance, data, next);
}

SparseMatrix Assembly::matrix(double shift, double factor) const {
  const Polynomial& p = problem().polynomial;
  auto result = SparseMatrix::diagonal_matrix(size(), factor * p.coefficient(p.degree()));
  for (int power = p.degree() - 1; power >= 0; --power) {
    result = laplacian_.times(result, factor * p.coefficient(power));
  }
  for (const Tap& tap : clamped_diagonal_) result.diagonal(tap.index) += factor * tap.weight;
  for (Index row = 0; row < size(); ++row) {
    result.diagonal(row) += shift;
    for (Index k = result.starts[row]; k < result.starts[row + 1]; ++k) {
      result.values[k] *= weights_[row];
    }
  }
  return result;
}

void Assembly::apply_laplacian(std::span<const double> x, std::span<double> y) const {
  const Index rows = size();
#pragma omp parallel for if (rows >= parallel_threshold)
  for (Index row = 0; row < rows; ++row) {
    double sum = leaks_[row] * x[row];
    for (Index k = laplacian_.starts[row]; k < laplacian_.starts[row + 1]; ++k) {
      sum += laplacian_.values[k] * (x[laplacian_.columns[k]] - x[row]);
    }
    y[row] = sum;
  }
}

void Assembly::apply(std::span<const double> x, std::span<double> y) const {
  const Polynomial& p = problem().polynomial;
  const int top = std::max(p.degree(), 1);
  apply_laplacian(x, y);
  scale(p.coefficient(top), y);
  for (int power = top - 1; power >= 0; --power) {
    if (p.coefficient(power) != 0) add_scaled(p.coefficient(power), x, y);
    if (power > 0) apply_laplacian(Vector(y.begin(), y.end()), y);
  }
  for (const auto& [i, weight] : clamped_diagonal_) y[i] += weight * x[i];
}

void Assembly::weigh(std::span<double> x) const {
  for (Index i = 0; i < size(); ++i) x[i] *= weights_[i];
}

Vector Assembly::load_vector(const Load& load, double time, const Polynomial& polynomial) const {
  const auto found = boundaries_.find(&load);
  if (found == boundaries_.end()) return sample(load.field, time);

  const auto& [patch, couplings] = found->second;
  Vector data(patch.box.size());
  load.field.sample_unchecked(patch, time, data);
  Vector used(data.size());
  for (const Coupling& coupling : couplings) used[coupling.sample] = data[coupling.sample];
  load.field.require_finite(patch, time, used);

  Vector result(size());
  for (int power = polynomial.degree(); power >= 0; --power) {
    if (power < polynomial.degree()) apply_laplacian(Vector(result), result);
    for (const auto& [unknown, sample, weight] : couplings) {
      result[unknown] += polynomial.coefficient(power) * weight * used[sample];
    }
  }
  return result;
}

Vector Assembly::forcing(const Load& load, double time) const {
  return load_vector(load, time, problem().polynomial.quotient());
}

void Assembly::require_balance() const {
  if (!floats_ || problem().polynomial.coefficient(0) != 0) return;
  double net = 0;
  double gross = 0;
  for (const Load* load : problem().loads()) {
    // Higher powers of A add nothing to the total, except rounding.
    Vector inflow = load_vector(*load, 0, {problem().polynomial.coefficient(1)});
    net += mean(inflow);
    for (double& value : inflow) value = std::abs(value);
    gross += mean(inflow);
  }
  constexpr double rounding = 1e-12;
  if (std::abs(net) <= rounding * gross) return;
  for (const Axis& axis : problem().grid.axes) net *= axis.size;
  throw InputError("source",
                   fmt::format("the body is insulated, but its sources and wall fluxes add up to "
                               "{:.6g} instead of 0, so there is no steady state; balance them, "
                               "give a wall a dirichlet or robin condition, or add a [time] table",
                               net));
}

double Assembly::tap_sum(const ProbeStencil& stencil, std::span<const double> x) const {
  double sum = 0;
  for (const Tap& tap : stencil.taps()) sum += tap.weight * x[unknown_at(tap.index)];
  return sum;
}

Vector Assembly::from_points(Vector points) const {
  for (Index i = 0; i < size(); ++i) points[i] = points[offsets_[i]];
  points.resize(size());
  return points;
}

void Assembly::to_points(std::span<const double> x, std::span<double> points) const {
  for (Index i = 0; i < size(); ++i) points[offsets_[i]] = x[i];
}

}  // namespace modejump
