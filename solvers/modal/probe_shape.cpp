#include "solvers/modal/probe_shape.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// Collective. For each axis a weight by point, if the taps are the product of those. They are then
/// the taps' sums over the other axes.
std::optional<Separable> factors_of(const Box& points, const std::vector<Tap>& taps) {
  Separable sums;
  for (int a = 0; a < points.rank; ++a) sums.factors.emplace_back(points.count[a]);
  std::array totals{0.0, static_cast<double>(taps.size())};
  for (const Tap& tap : taps) {
    const Point point = points.point(tap.index);
    for (int a = 0; a < points.rank; ++a) sums.factors[a][point[a]] += tap.weight;
    totals[0] += tap.weight;
  }
  ranks::reduce(totals, ranks::Reduction::sum);
  if (totals[0] == 0) return totals[1] == 0 ? std::optional(sums) : std::nullopt;
  double products = 1;
  for (int a = 0; a < points.rank; ++a) {
    std::vector<double>& factor = sums.factors[a];
    ranks::reduce(factor, ranks::Reduction::sum);
    products *=
        static_cast<double>(std::ssize(factor) - std::count(factor.begin(), factor.end(), 0.0));
    for (double& weight : factor) weight /= a == 0 ? 1 : totals[0];
  }
  const auto is_product = [&](const Tap& tap) {
    double product = 1;
    const Point point = points.point(tap.index);
    for (int a = 0; a < points.rank; ++a) product *= sums.factors[a][point[a]];
    return std::abs(product - tap.weight) <= 1e-14 * std::abs(tap.weight);
  };
  const bool fits = products == totals[1] && std::all_of(taps.begin(), taps.end(), is_product);
  if (ranks::reduce(fits ? 1 : 0, ranks::Reduction::minimum) == 0) return std::nullopt;
  return sums;
}

}  // namespace

ProbeShape::ProbeShape(const Transform& transform, const ProbeStencil& stencil)
    : spectrum_(&transform.spectrum()) {
  const Grid& grid = spectrum_->grid();
  const Box points = grid.points();
  // Summing the modes at many taps would take longer than a transform.
  constexpr Index few = 64;
  auto at_points = factors_of(points, stencil.taps());
  for (int a = 0; a < points.rank && at_points; ++a) {
    const std::vector<double>& weights = at_points->factors[a];
    const Index taps = std::ssize(weights) - std::count(weights.begin(), weights.end(), 0.0);
    if (taps > few && taps > grid.lines_along(a)) at_points.reset();
  }
  for (int a = 0; a < points.rank; ++a) {
    const AxisBasis& basis = spectrum_->basis(a);
    std::vector<double>& factor = factors_.factors.emplace_back(points.count[a]);
    for (Index i = 0; i < points.count[a]; ++i) {
      if (!at_points) {
        factor[i] = basis.norm(i);
      } else if (const double weight = at_points->factors[a][i]; weight != 0) {
        for (Index slot = 0; slot < points.count[a]; ++slot)
          factor[slot] += weight * basis.value(slot, i);
      }
    }
  }
  if (at_points) return;
  rest_ = Array(transform.storage(), 0);
  const Box slab = grid.slab();
  for (const Tap& tap : stencil.taps()) {
    const Point point = points.point(tap.index);
    rest_[slab.offset(point)] = tap.weight / grid.weight(point);
  }
  transform.forward(rest_);
}

const double* ProbeShape::weigh(const double* coefficients, Array& buffer) const {
  if (rest_.absent()) return coefficients;
  if (buffer.absent()) buffer = Array(rest_.size());
  spectrum_->for_each_row([&](const ModeRow& row) {
    for (Index i = row.offset; i < row.offset + row.count; ++i)
      buffer[i] = rest_[i] * coefficients[i];
  });
  return buffer.data();
}

Array ProbeShape::expanded() const {
  Array weights(spectrum_->modes().size());
  spectrum_->for_each_row([&](const ModeRow& row) {
    ModeRow::Values values;
    factors_.evaluate(row, values);
    for (Index i = 0; i < row.count; ++i)
      weights[row.offset + i] = values[i] * (rest_.absent() ? 1 : rest_[row.offset + i]);
  });
  return weights;
}

double ProbeShape::read(const double* coefficients) const {
  return spectrum_->sum(factors_, [&](const ModeRow& row, ModeRow::Values& values) {
    for (Index i = 0; i < row.count; ++i) {
      values[i] = coefficients[row.offset + i] * (rest_.absent() ? 1 : rest_[row.offset + i]);
    }
  });
}

}  // namespace modejump
