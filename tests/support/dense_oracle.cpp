#include "tests/support/dense_oracle.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "solvers/discrete/probe_stencil.hpp"

namespace modejump::testing {
namespace {

using Real = DenseOracle::Real;
using Column = DenseOracle::Column;
using Matrix = DenseOracle::Matrix;
using Complex = std::complex<Real>;

/// One row of an axis's matrix over all its points, with the factor of each wall's data in b.
struct AxisRow {
  Column entries;
  std::array<Real, 2> data{};
};

AxisRow axis_row(const Axis& axis, Index i) {
  const Real h = static_cast<Real>(axis.size) / axis.cells;
  const Index n = axis.points();
  AxisRow row{Column(n)};
  row.entries[i] = 2 / (h * h);
  for (const int side : {0, 1}) {
    const Index step = side == 0 ? -1 : 1;
    const Real beta = axis.beta[side];
    const bool robin = axis.walls[side] == WallKind::robin;
    if (axis.periodic() || (i + step >= 0 && i + step < n)) {
      row.entries[(i + step + n) % n] -= 1 / (h * h);
    } else if (axis.centering == Centering::node) {
      row.entries[i - step] -= 1 / (h * h);
      row.entries[i] += 2 * beta / h;
      row.data[side] = 2 * (robin ? beta : 1) / h;
    } else if (axis.fixes_value(side)) {
      row.entries[i] += 1 / (h * h);
      row.data[side] = 2 / (h * h);
    } else {
      const Real effective = beta / (1 + beta * h / 2);
      row.entries[i] += effective / h - 1 / (h * h);
      row.data[side] = (robin ? effective : 1) / h;
    }
  }
  return row;
}

Column times(const Matrix& matrix, const Column& x) {
  Column y(matrix.size());
  for (std::size_t i = 0; i < y.size(); ++i) {
    for (std::size_t j = 0; j < x.size(); ++j) y[i] += matrix[i][j] * x[j];
  }
  return y;
}

Column apply(const Polynomial& polynomial, const Matrix& matrix, const Column& x) {
  Column y(x.size());
  for (int power = polynomial.degree(); power >= 0; --power) {
    if (power < polynomial.degree()) y = times(matrix, y);
    for (std::size_t i = 0; i < x.size(); ++i) y[i] += polynomial.coefficient(power) * x[i];
  }
  return y;
}

/// Jacobi's rotations. Leaves the eigenvalues on the diagonal and returns the eigenvectors as rows.
Matrix diagonalise(Matrix& a) {
  const std::size_t n = a.size();
  Matrix vectors(n, Column(n));
  for (std::size_t i = 0; i < n; ++i) vectors[i][i] = 1;
  for (bool rotated = true; rotated;) {
    rotated = false;
    for (std::size_t p = 0; p < n; ++p) {
      for (std::size_t q = p + 1; q < n; ++q) {
        if (std::abs(a[p][q]) <= 1e-20L * (std::abs(a[p][p]) + std::abs(a[q][q]))) continue;
        rotated = true;
        const Real cotangent = (a[q][q] - a[p][p]) / (2 * a[p][q]);
        const Real t = 1 / (cotangent + std::copysign(std::hypot(cotangent, 1.0L), cotangent));
        const Real c = 1 / std::sqrt(1 + t * t);
        const auto rotate = [c, s = t * c](Real& x, Real& y) {
          const Real old = x;
          x = c * old - s * y;
          y = s * old + c * y;
        };
        for (std::size_t k = 0; k < n; ++k) rotate(a[p][k], a[q][k]);
        for (std::size_t k = 0; k < n; ++k) rotate(a[k][p], a[k][q]);
        for (std::size_t k = 0; k < n; ++k) rotate(vectors[p][k], vectors[q][k]);
        a[p][q] = a[q][p] = 0;
      }
    }
  }
  return vectors;
}

/// (exp(z) less the first `order` terms of its series) / z^order
Complex phi(int order, Complex z) {
  if (std::abs(z) > 1) return ((order == 1 ? std::exp(z) : phi(1, z)) - 1.0L) / z;
  Complex sum = 1;
  for (int k = 24; k > order; --k) sum = 1.0L + sum * z / static_cast<Real>(k);
  return sum / static_cast<Real>(order);
}

/// The times in (start, end) at which a table has a row, and those two.
std::vector<double> breaks(const Schedule& schedule, double start, double end) {
  std::vector<double> times{start, end};
  if (const auto* table = std::get_if<TableSchedule>(&schedule)) {
    const double period = table->repeat ? table->period() : INFINITY;
    for (double time : table->times) {
      if (table->repeat) time -= period * std::ceil((time - start) / period);
      while (time < end) {
        if (time > start) times.push_back(time);
        time += period;
      }
    }
  }
  std::sort(times.begin(), times.end());
  return times;
}

/// y(end) for y' + rate y = the schedule, from y = 0 at the clock's start.
Real exact_response(const Schedule& schedule, const Clock& clock, Real rate, double end) {
  const Real span = static_cast<Real>(end) - clock.start;
  const auto to_exponential = [&](Complex k) {
    return std::exp(k * static_cast<Real>(end)) * span * phi(1, -(k + rate) * span);
  };
  if (const auto* sine = std::get_if<SineSchedule>(&schedule)) {
    const Complex turn = std::polar<Real>(1, sine->phase);
    return (turn * to_exponential({0, 2 * std::numbers::pi_v<Real> / sine->period})).imag();
  }
  if (const auto* exponential = std::get_if<ExponentialSchedule>(&schedule)) {
    return to_exponential(exponential->rate).real();
  }
  const std::vector<double> times = breaks(schedule, clock.start, end);
  Real y = 0;
  for (std::size_t k = 1; k < times.size(); ++k) {
    // The schedule is linear in between, so two inner values give it, whatever jumps at the ends.
    const double length = times[k] - times[k - 1];
    const Real early = schedule_value(schedule, clock, {0, times[k - 1] + length / 4});
    const Real rise = 2 * (schedule_value(schedule, clock, {0, times[k] - length / 4}) - early);
    const Real z = -rate * length;
    y = std::exp(z) * y + length * ((early - rise / 4) * phi(1, z) + rise * phi(2, z)).real();
  }
  return y;
}

Real value_at(const Field& field, const Patch& patch, double time) {
  double value = 0;
  field.sample(patch, time, {&value, 1});
  return value;
}

Box around(const Grid& grid, const Point& point) {
  Box box{.rank = grid.rank(), .first = point};
  box.count.fill(1);
  return box;
}

}  // namespace

DenseOracle::DenseOracle(const Problem& problem) : problem_(problem), body_(problem) {
  const Box points = problem.grid.points();
  for (Index i = 0; i < points.size(); ++i) {
    if (!problem.grid.unknowns().contains(points.point(i))) continue;
    if (!body_.shape().contains(i)) continue;
    unknowns_.push_back(points.point(i));
    root_weights_.push_back(std::sqrt(static_cast<Real>(problem.grid.weight(unknowns_.back()))));
  }
  assemble_laplacian();
  Matrix matrix = operator_matrix();
  modes_ = diagonalise(matrix);
  Real largest = 0;
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    rates_.push_back(matrix[k][k]);
    largest = std::max(largest, std::abs(rates_[k]));
  }
  for (Real& rate : rates_) rate = std::abs(rate) < 1e-17L * largest ? 0 : rate;
}

void DenseOracle::assemble_laplacian() {
  for (const Point& point : unknowns_) {
    Column& row = laplacian_.emplace_back(unknowns_.size());
    for (int a = 0; a < problem_.grid.rank(); ++a) {
      const AxisRow along = axis_row(problem_.grid.axes[a], point[a]);
      for (std::size_t j = 0; j < row.size(); ++j) {
        Point other = unknowns_[j];
        other[a] = point[a];
        if (other == point) row[j] += along.entries[unknowns_[j][a]];
      }
    }
  }
}

Matrix DenseOracle::operator_matrix() const {
  const std::size_t n = unknowns_.size();
  Matrix matrix;
  for (std::size_t j = 0; j < n; ++j) {
    Column unit(n);
    unit[j] = 1 / root_weights_[j];
    Column& column = matrix.emplace_back(apply(problem_.polynomial, laplacian_, unit));
    for (std::size_t i = 0; i < n; ++i) column[i] *= root_weights_[i];
    for (int a = 0; a < problem_.grid.rank(); ++a) {
      const Axis& axis = problem_.grid.axes[a];
      const Real h = static_cast<Real>(axis.size) / axis.cells;
      for (const int side : {0, 1}) {
        if (axis.walls[side] != WallKind::clamped) continue;
        if (unknowns_[j][a] != (side == 0 ? 1 : axis.cells - 1)) continue;
        column[j] += 2 * problem_.polynomial.coefficient(2) / (h * h * h * h);
      }
    }
  }
  return matrix;
}

Column DenseOracle::boundary_vector(const Load& load, double time) const {
  const Grid& grid = problem_.grid;
  Column b;
  for (const Point& point : unknowns_) {
    Real& sum = b.emplace_back();
    for (int a = 0; a < grid.rank(); ++a) {
      const auto wall = [&](int side) -> Real {
        const Surface& own = problem_.wall({a, side});
        if (&load != own.values.data() && &load != own.gradients.data()) return 0;
        return value_at(load.field, Patch::on_face(grid, around(grid, point), {a, side}), time);
      };
      const AxisRow row = axis_row(grid.axes[a], point[a]);
      sum += row.data[0] * wall(0) + row.data[1] * wall(1);
      for (Index i = 0; i < grid.axes[a].points(); ++i) {
        Point other = point;
        other[a] = i;
        if (!body_.shape().contains(grid.points().offset(other))) {
          if (&load != problem_.outside.values.data()) continue;
          sum -= row.entries[i] * value_at(load.field, {&grid, around(grid, other)}, time);
        } else if (!grid.axes[a].is_unknown(i)) {
          sum -= row.entries[i] * wall(i == 0 ? 0 : 1);
        }
      }
    }
  }
  return b;
}

Column DenseOracle::sample(const Field& field, double time) const {
  Column values;
  for (const Point& point : unknowns_) {
    values.push_back(value_at(field, {&problem_.grid, around(problem_.grid, point)}, time));
  }
  return values;
}

Column DenseOracle::to_modes(const Column& values) const {
  Column scaled = values;
  for (std::size_t i = 0; i < scaled.size(); ++i) scaled[i] *= root_weights_[i];
  return times(modes_, scaled);
}

Column DenseOracle::forcing(const Load& load, double time) const {
  for (const Load& source : problem_.sources) {
    if (&source == &load) return to_modes(sample(load.field, time));
  }
  return to_modes(apply(problem_.polynomial.quotient(), laplacian_, boundary_vector(load, time)));
}

Real DenseOracle::amplification(Real rate, Level steps) const {
  const Clock& clock = *problem_.clock;
  const Real z = clock.dt * rate / capacity_of(problem_);
  const auto power = [z](Real theta, Level count) {
    const Real change = -z / (1 + theta * z);
    if (change > -0.5L) return std::exp(count * std::log1p(change));
    return std::pow((1 - (1 - theta) * z) / (1 + theta * z), static_cast<Real>(count));
  };
  const Level first = std::min(steps, clock.damped_steps);
  return power(clock.theta(0), first) * power(clock.theta(first), steps - first);
}

Column DenseOracle::march(Level level) const {
  const Clock& clock = *problem_.clock;
  Column u = to_modes(sample(problem_.initial, clock.start));
  const auto loads = problem_.loads();
  std::vector<Column> shapes(loads.size());
  const auto right_side = [&](Instant instant) {
    Column sum(u.size());
    for (std::size_t l = 0; l < loads.size(); ++l) {
      const Load& load = *loads[l];
      if (shapes[l].empty() || load.field.uses_time()) shapes[l] = forcing(load, instant.time);
      const Real factor = problem_.factor(load.schedule, instant);
      for (std::size_t k = 0; k < u.size(); ++k) sum[k] += factor * shapes[l][k];
    }
    return sum;
  };
  Column before = right_side(clock.first());
  for (Level n = 0; n < level; ++n) {
    const Column after = right_side(clock.at(n + 1));
    const Real theta = clock.theta(n);
    for (std::size_t k = 0; k < u.size(); ++k) {
      u[k] = ((capacity_of(problem_) - (1 - theta) * clock.dt * rates_[k]) * u[k] +
              clock.dt * (theta * after[k] + (1 - theta) * before[k])) /
             (capacity_of(problem_) + theta * clock.dt * rates_[k]);
    }
    before = after;
  }
  return u;
}

Column DenseOracle::modes_at(Instant instant) const {
  const auto loads = problem_.loads();
  Column u(rates_.size());
  if (!problem_.clock) {
    for (const Load* load : loads) {
      const Column f = forcing(*load, 0);
      for (std::size_t k = 0; k < u.size(); ++k) u[k] += rates_[k] == 0 ? 0 : f[k] / rates_[k];
    }
    return u;
  }
  const Clock& clock = *problem_.clock;
  const bool varies = problem_.must_march() || std::any_of(loads.begin(), loads.end(), [](auto* l) {
                        return !is_constant(l->schedule);
                      });
  if (clock.has_levels() && varies) return march(instant.level);

  const Real m = capacity_of(problem_);
  const Real span = static_cast<Real>(instant.time) - clock.start;
  u = to_modes(sample(problem_.initial, clock.start));
  for (std::size_t k = 0; k < u.size(); ++k) {
    u[k] *= clock.has_levels() ? amplification(rates_[k], instant.level)
                               : std::exp(-rates_[k] / m * span);
  }
  for (const Load* load : loads) {
    const Column f = forcing(*load, 0);
    for (std::size_t k = 0; k < u.size(); ++k) {
      u[k] += f[k] * (clock.has_levels() && rates_[k] != 0
                          ? (1 - amplification(rates_[k], instant.level)) / rates_[k]
                          : exact_response(load->schedule, clock, rates_[k] / m, instant.time) / m);
    }
  }
  return u;
}

Statistics DenseOracle::snapshot(Instant instant, std::span<double> values) {
  if (problem_.is_initial(instant)) return initial_snapshot(body_, values);
  const Column u = modes_at(instant);
  for (std::size_t i = 0; i < u.size(); ++i) {
    Real sum = 0;
    for (std::size_t k = 0; k < u.size(); ++k) sum += u[k] * modes_[k][i];
    values[problem_.grid.points().offset(unknowns_[i])] =
        static_cast<double>(sum / root_weights_[i]);
  }
  return SnapshotFinisher(body_, instant, values).finish_all();
}

void DenseOracle::probe(Instant instant, std::span<double> values) {
  std::vector<double> field(problem_.grid.points().size());
  snapshot(instant, field);
  for (std::size_t p = 0; p < values.size(); ++p) {
    const ProbeStencil stencil(body_, static_cast<int>(p));
    values[p] = stencil.known_part(instant);
    for (const Tap& tap : stencil.taps()) values[p] += tap.weight * field[tap.index];
    if (problem_.is_initial(instant)) values[p] = stencil.initial_value();
  }
}

double DenseOracle::condition() const {
  const auto& clock = problem_.clock;
  Real smallest = INFINITY;
  Real largest = 0;
  for (const Real rate : rates_) {
    const Real value = std::abs(clock ? capacity_of(problem_) + clock->dt * rate : rate);
    if (value != 0) smallest = std::min(smallest, value);
    largest = std::max(largest, value);
  }
  return static_cast<double>(std::max<Real>(1, largest / smallest));
}

double DenseOracle::inverse_entry(Index row, Index column, std::optional<Level> steps) const {
  Real sum = 0;
  for (std::size_t k = 0; k < rates_.size(); ++k) {
    sum += modes_[k][row] * modes_[k][column] *
           (steps ? amplification(rates_[k], *steps) : 1 / rates_[k]);
  }
  return static_cast<double>(sum * root_weights_[column] / root_weights_[row]);
}

}  // namespace modejump::testing
