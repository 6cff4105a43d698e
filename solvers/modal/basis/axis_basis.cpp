#include "solvers/modal/basis/axis_basis.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/problem/threads.hpp"

namespace modejump {
namespace {

constexpr Index fine_modes = 1024;

}  // namespace

std::optional<TrigSum> trig_sum_of(const Axis& axis) {
  if (!axis.uniform() || axis.layered) return std::nullopt;
  if (axis.periodic()) return TrigSum{Wave::periodic, axis.cells};
  if (axis.beta[0] != 0 || axis.beta[1] != 0) return std::nullopt;
  return TrigSum{.wave = axis.fixes_value(0) ? Wave::sine : Wave::cosine,
                 .cells = axis.cells,
                 .half_points = axis.centering == Centering::cell,
                 .half_modes = axis.fixes_value(0) != axis.fixes_value(1)};
}

double trig_eigenvalue(const Axis& axis, const TrigSum& sum, Index mode) {
  const double root = 2 * sin_pi(sum.twice_mode(mode), 4 * axis.cells) * axis.cells / axis.size;
  return axis.conductivity * root * root;
}

double axis_eigenvalue(const Axis& axis, Index mode) {
  if (axis.layered) return 0;
  if (has_own_modes(axis)) return ladder_of(axis).eigenvalue(mode);
  const auto sum = trig_sum_of(axis);
  return sum ? trig_eigenvalue(axis, *sum, mode)
             : axis.conductivity * RobinRoots(axis).eigenvalue(mode);
}

AxisBasis::AxisBasis(std::span<const double> eigenvalues)
    : axis_{.cells = std::ssize(eigenvalues), .centering = Centering::cell, .layered = true},
      eigenvalues_(axis_.cells) {
  std::copy(eigenvalues.begin(), eigenvalues.end(), eigenvalues_.data());
}

void AxisBasis::find_own_modes() {
  own_ = modes_of(ladder_of(axis_));
  const Index n = axis_.unknowns();
  for (Index mode = 0; mode < n; ++mode) {
    double* values = &own_.vectors[mode * n];
    const auto [low, high] = std::minmax_element(values, values + n);
    const double peak = std::max(-*low, *high);
    for (Index i = 0; i < n; ++i) values[i] /= peak;
    own_norms_.push_back(1 / (peak * peak * axis_.spacing()));
  }
}

AxisBasis::AxisBasis(const Axis& axis) : axis_(axis), trig_sum_(trig_sum_of(axis)) {
  if (has_own_modes(axis)) {
    find_own_modes();
  } else if (!trig_sum_ && !axis.layered) {
    robin_.emplace(axis);
  }
  const Index slots = trig_sum_ ? std::min(axis.points(), longest_tabulated + 1) : axis.points();
  eigenvalues_ = Array(slots);
  for_each_index(slots, slots >= parallel_threshold, [&](Index slot) {
    const Index mode = mode_in(slot);
    eigenvalues_[slot] = trig_sum_      ? trig_eigenvalue(axis, *trig_sum_, mode)
                         : robin_       ? axis.conductivity * robin_->eigenvalue(mode)
                         : axis.layered ? 0
                                        : own_.eigenvalues[mode];
  });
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
  const double scale = 2 * axis_.cells / axis_.size * std::sqrt(axis_.conductivity);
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
  if (axis_.layered) return slot == point ? 1 : 0;
  if (has_own_modes(axis_)) {
    return own_.vectors[mode_in(slot) * axis_.unknowns() + point - axis_.first_unknown()];
  }
  return robin_ ? robin_->value(mode_in(slot), point)
                : trig_sum_->term(mode_in(slot), point - axis_.first_unknown());
}

double AxisBasis::norm(Index slot) const {
  if (axis_.layered) return axis_.weight(slot);
  if (has_own_modes(axis_)) return own_norms_[mode_in(slot)];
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
