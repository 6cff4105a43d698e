#include "solvers/modal/basis/axis_basis.hpp"

#include <algorithm>

namespace modejump {
namespace {

constexpr Index fine_modes = 1024;

}  // namespace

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

AxisBasis::AxisBasis(const Axis& axis) : axis_(axis), trig_sum_(trig_sum_of(axis)) {
  if (!trig_sum_) robin_.emplace(axis);
  const Index slots = robin_ ? axis.points() : std::min(axis.points(), longest_tabulated + 1);
  eigenvalues_ = Array(slots);
#pragma omp parallel for if (slots >= parallel_threshold)
  for (Index slot = 0; slot < slots; ++slot) {
    const Index mode = mode_in(slot);
    eigenvalues_[slot] =
        robin_ ? robin_->eigenvalue(mode) : trig_eigenvalue(axis, *trig_sum_, mode);
  }
  if (slots == axis.points()) return;
  for (Index mode = 0; mode < fine_modes; ++mode) {
    fine_sines_.push_back(sin_pi(trig_sum_->twice_mode(mode), 4 * axis.cells));
    fine_cosines_.push_back(cos_pi(trig_sum_->twice_mode(mode), 4 * axis.cells));
  }
}

const double* AxisBasis::eigenvalues(Index first, Index count, double* buffer) const {
  const Index end = first + count;
  if (end <= eigenvalues_.size()) return eigenvalues_.data() + first;
  Index slot = first;
  for (; slot < eigenvalues_.size(); ++slot) buffer[slot - first] = eigenvalues_[slot];
  // The sine of a coarse plus a fine angle. Both of its terms are positive, so no digit is lost.
  const double scale = 2 * axis_.cells / axis_.size;
  while (slot < end) {
    const Index mode = mode_in(slot);
    const Index fine = mode % fine_modes;
    const Index run = std::min({end - slot, fine_modes - fine, axis_.unknowns() - mode});
    const double sine = sin_pi(mode - fine, 2 * axis_.cells);
    const double cosine = cos_pi(mode - fine, 2 * axis_.cells);
    double* out = buffer + (slot - first);
#pragma omp simd
    for (Index i = 0; i < run; ++i) {
      const double root = scale * (sine * fine_cosines_[fine + i] + cosine * fine_sines_[fine + i]);
      out[i] = root * root;
    }
    slot += run;
  }
  return buffer;
}

double AxisBasis::eigenvalue(Index slot) const {
  double buffer = 0;
  return *eigenvalues(slot, 1, &buffer);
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
