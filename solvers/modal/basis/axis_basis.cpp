#include "solvers/modal/basis/axis_basis.hpp"

#include <algorithm>

namespace modejump {

std::optional<TrigSum> trig_sum_of(const Axis& axis) {
  if (axis.periodic()) return TrigSum{Wave::periodic, axis.cells};
  if (axis.beta[0] != 0 || axis.beta[1] != 0) return std::nullopt;
  return TrigSum{.wave = axis.fixes_value(0) ? Wave::sine : Wave::cosine,
                 .cells = axis.cells,
                 .half_points = axis.centering == Centering::cell,
                 .half_modes = axis.fixes_value(0) != axis.fixes_value(1)};
}

double trig_eigenvalue(const Axis& axis, const TrigSum& sum, Index mode) {
  const double root = 2 * sin_pi(sum.twice_mode(mode), 4 * axis.cells) * axis.cells / axis.size;
  return root * root;
}

AxisBasis::AxisBasis(const Axis& axis)
    : axis_(axis), trig_sum_(trig_sum_of(axis)), eigenvalues_(axis.points()) {
  if (!trig_sum_) robin_.emplace(axis);
  const Index slots = axis.points();
#pragma omp parallel for if (slots >= parallel_threshold)
  for (Index slot = 0; slot < slots; ++slot) {
    const Index mode = mode_in(slot);
    eigenvalues_[slot] =
        robin_ ? robin_->eigenvalue(mode) : trig_eigenvalue(axis, *trig_sum_, mode);
  }
}

Index AxisBasis::mode_in(Index slot) const {
  return std::clamp<Index>(slot - axis_.first_unknown(), 0, axis_.unknowns() - 1);
}

double AxisBasis::value(Index slot, Index point) const {
  if (!axis_.is_unknown(slot) || !axis_.is_unknown(point)) return 0;
  return robin_ ? robin_->value(mode_in(slot), point)
                : trig_sum_->term(mode_in(slot), point - axis_.first_unknown());
}

double AxisBasis::norm(Index slot) const {
  if (robin_) return robin_->norm(mode_in(slot));
  // The constant and the alternating mode are 1 in magnitude everywhere.
  const bool flat = trig_sum_->twice_mode(mode_in(slot)) % (2 * axis_.cells) == 0;
  return flat ? axis_.cells : axis_.cells / 2.0;
}

Array AxisBasis::tabulate(Index modes) const {
  const Index points = axis_.points();
  const Index first = axis_.first_unknown();
  Array table(modes * points);
#pragma omp parallel for collapse(2) if (table.size() >= 1024)
  for (Index mode = 0; mode < modes; ++mode) {
    for (Index point = 0; point < points; ++point) {
      table[mode * points + point] = value(first + mode, point);
    }
  }
  return table;
}

}  // namespace modejump
