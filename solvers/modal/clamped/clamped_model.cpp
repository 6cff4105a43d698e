#include "solvers/modal/clamped/clamped_model.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/modal/advice.hpp"
#include "solvers/modal/forcing.hpp"

namespace modejump {
namespace {

Index column_of(const ClampedModel::Wall& wall, const ModeRow& row) {
  Point line = row.start;
  line[wall.axis] = 0;
  return wall.first + wall.lines.offset(line);
}

}  // namespace

ClampedModel::ClampedModel(SeparableProblem hinged)
    : Model(hinged.body),
      hinged_(std::move(hinged)),
      rates_(hinged_.polynomial.scaled(1 / hinged_.capacity)),
      bounds_(spectrum_bounds(hinged_)),
      transform_(hinged_.grid) {
  for (const ProbeStencil& stencil : stencils()) probes_.emplace_back(transform_, stencil);
  for (int a = 0; a < hinged_.grid.rank(); ++a) {
    const Axis& axis = hinged_.grid.axes[a];
    const AxisBasis& basis = spectrum().basis(a);
    Vector& lengths = lengths_.factors.emplace_back();
    Vector& inverses = inverse_lengths_.factors.emplace_back();
    for (Index slot = 0; slot < axis.points(); ++slot) {
      lengths.push_back(std::sqrt(basis.norm(slot)));
      inverses.push_back(1 / lengths.back());
    }
    for (const int side : {0, 1}) {
      if (axis.walls[side] != WallKind::clamped) continue;
      // Under a negative c2, clamping lowers the spectrum.
      bounds_.lowest += 2 * std::min(0.0, rates_.coefficient(2)) / std::pow(axis.spacing(), 4);
      const Index beside = side == 0 ? 1 : axis.cells - 1;
      const double strength = std::sqrt(2 * axis.weight(beside)) / std::pow(axis.spacing(), 2);
      Wall wall{a, spectrum().modes().with(a, 0, 1), walls_.empty() ? 0 : columns()};
      for (Index slot = 0; slot < axis.points(); ++slot) {
        wall.shape.push_back(strength * basis.value(slot, beside) / lengths[slot]);
      }
      walls_.push_back(std::move(wall));
    }
  }
}

void ClampedModel::rescale(const Separable& factors, std::span<const double> from,
                           std::span<double> to) const {
  spectrum().for_each_row([&](const ModeRow& row) {
    ModeRow::Values values;
    factors.evaluate(row, values);
    for (Index i = 0; i < row.count; ++i) to[row.offset + i] = values[i] * from[row.offset + i];
  });
}

Vector ClampedModel::from_points(Vector points) const {
  transform_.forward(points);
  rescale(lengths_, points, points);
  return points;
}

void ClampedModel::to_points(std::span<const double> x, std::span<double> points) const {
  rescale(inverse_lengths_, x, points);
  transform_.inverse(points);
}

Vector ClampedModel::forcing(const AppliedLoad& load, double time) const {
  ForcingTerm term{&load.schedule()};
  for (const ModalLoad& own : hinged_.loads) {
    if (own.applied == &load) (own.face ? term.walls : term.sources).push_back(&own);
  }
  Vector coefficients(size());
  modal_forcing(hinged_, transform_, term, {0, time}, coefficients);
  rescale(lengths_, coefficients, coefficients);
  scale(1 / hinged_.capacity, coefficients);
  return coefficients;
}

double ClampedModel::tap_sum(int probe, std::span<const double> x) const {
  Array coefficients(size());
  rescale(inverse_lengths_, x, coefficients);
  return probes_[probe].read(coefficients.data());
}

/// The capacitance correction needs the hinged part to be definite.
bool ClampedModel::can_solve(double shift, double factor) const {
  const double edge = factor > 0 ? bounds_.lowest : bounds_.highest;
  return shift + factor * edge > 1e-3 * std::abs(factor) * spectral_gap(body());
}

void ClampedModel::spread(const ModeRow& row, const Vector& y, double* values) const {
  const std::size_t count = row.count;
  for (const Wall& wall : walls_) {
    const double* along = &wall.shape[row.start[wall.axis]];
    const double* across = &y[column_of(wall, row)];
    if (wall.axis != 0) std::swap(along, across);
    add_scaled(*across, {along, count}, {values, count});
  }
}

Vector ClampedModel::collect(
    const std::function<void(const ModeRow&, ModeRow::Values&)>& evaluate) const {
  const auto add_row = [&](Vector& sums, const ModeRow& row) {
    ModeRow::Values buffer;
    evaluate(row, buffer);
    const std::span<const double> values(buffer.data(), row.count);
    for (const Wall& wall : walls_) {
      const double* along = &wall.shape[row.start[wall.axis]];
      double* across = &sums[column_of(wall, row)];
      if (wall.axis == 0) {
        *across += dot(values, {along, values.size()});
      } else {
        add_scaled(*along, values, {across, values.size()});
      }
    }
  };
  Vector total(columns());
  for (const Vector& part : spectrum().gather(total, add_row)) add_scaled(1, part, total);
  return total;
}

void ClampedModel::apply(std::span<const double> x, std::span<double> y) const {
  Vector moments = collect([&](const ModeRow& row, ModeRow::Values& values) {
    std::copy_n(&x[row.offset], row.count, values.begin());
  });
  scale(rates_.coefficient(2), moments);
  spectrum().for_each_row([&](const ModeRow& row) {
    ModeRow::Values rates;
    row.evaluate(rates_, rates);
    for (Index i = 0; i < row.count; ++i) y[row.offset + i] = rates[i] * x[row.offset + i];
    spread(row, moments, &y[row.offset]);
  });
}

}  // namespace modejump
