#include "solvers/modal/live/live_modes.hpp"

#include <algorithm>

#include "solvers/modal/evolution.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/time/response.hpp"

namespace modejump {
namespace {

Index slice_of(const Axis& axis, Index slot) {
  return std::clamp<Index>(slot - axis.first_unknown(), 0,
                           std::min(LiveModes::most, axis.unknowns() - 1));
}

}  // namespace

void LiveModes::Slice::merge(const Slice& other) {
  *this = {transient + other.transient, std::min(lowest, other.lowest),
           std::max(highest, other.highest)};
}

LiveModes::LiveModes(const SeparableProblem& problem, const Spectrum& spectrum,
                     const ModalState& state)
    : problem_(&problem), spectrum_(&spectrum), state_(&state) {
  for (const Axis& axis : problem.grid.axes)
    slices_.emplace_back(slice_of(axis, axis.points()) + 1);
  const auto parts =
      spectrum.gather(slices_, [&](Slices& slices, const ModeRow& row) { take_row(slices, row); });
  for (std::size_t a = 0; a < slices_.size(); ++a) {
    std::vector<double> sums;
    std::vector<double> least;
    for (std::size_t k = 0; k < slices_[a].size(); ++k) {
      Slice slice;
      for (const Slices& part : parts) slice.merge(part[a][k]);
      sums.push_back(slice.transient);
      least.insert(least.end(), {slice.lowest, -slice.highest});
    }
    ranks::reduce(sums, ranks::Reduction::sum);
    ranks::reduce(least, ranks::Reduction::minimum);
    for (std::size_t k = 0; k < sums.size(); ++k) {
      slices_[a][k] = {sums[k], least[2 * k], -least[2 * k + 1]};
    }
  }
}

void LiveModes::take_row(Slices& slices, const ModeRow& row) const {
  ModeRow::Values p;
  ModeRow::Values transient;
  row.evaluate(problem_->polynomial, p);
  if (state_->initial.absent()) {
    std::fill_n(transient.begin(), row.count, 0);
  } else {
    std::copy_n(state_->initial.data() + row.offset, row.count, transient.begin());
  }
  if (!state_->constant.absent()) {
    // Where P is 0 this is not finite, and such a slice is never dropped.
    for (Index i = 0; i < row.count; ++i) transient[i] -= state_->constant[row.offset + i] / p[i];
  }

  double sum = 0;
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  const auto summarise = [&](Index first) {
#pragma omp simd simdlen(8) reduction(+ : sum) reduction(min : lowest) reduction(max : highest)
    for (Index i = first; i < row.count; ++i) {
      sum += std::abs(transient[i]);
      lowest = lowest < p[i] ? lowest : p[i];
      highest = highest > p[i] ? highest : p[i];
    }
  };
  const auto& axes = problem_->grid.axes;
  const Index last = axes[0].first_unknown() + std::ssize(slices[0]) - 1;
  const Index apart = std::clamp<Index>(last - row.start[0], 0, row.count);
  summarise(apart);
  Slice whole{sum, lowest, highest};
  slices[0].back().merge(whole);
  for (Index i = 0; i < apart; ++i) {
    const Slice mode{std::abs(transient[i]), p[i], p[i]};
    slices[0][slice_of(axes[0], row.start[0] + i)].merge(mode);
    whole.merge(mode);
  }
  for (std::size_t a = 1; a < axes.size(); ++a) {
    slices[a][slice_of(axes[a], row.start[a])].merge(whole);
  }
}

std::vector<double> LiveModes::coefficients(const Box& box, Instant instant, double settled) const {
  const Evolution evolution = evolution_to(*problem_, instant);
  const Box& modes = spectrum_->modes();
  const Box mine = box.within(modes);
  std::vector<double> values(box.size());
  Point slots = mine.first;
  for (Index row = 0; row < mine.rows(); ++row, mine.next_row(slots)) {
    const ModeRun run =
        ModeRun{&spectrum_->basis(0).eigenvalues()[slots[0]], spectrum_->eigenvalue(slots, 1),
                state_->initial.data(), state_->constant.data(), mine.count[0]}
            .at(modes.offset(slots));
    double* out = &values[box.offset(slots)];
    kernels().evolve(evolution, run, out);
    if (run.forcing == nullptr) continue;
    for (Index i = 0; i < run.count; ++i) {
      const double p = problem_->polynomial(run.shift + run.eigenvalues[i]);
      if (p >= settled) out[i] -= run.forcing[i] / p;
    }
  }
  ranks::reduce(values, ranks::Reduction::sum);
  return values;
}

/// A lower bound on the largest |u|: no mode's root mean square exceeds it.
double LiveModes::solution_size(Instant instant) const {
  const Grid& grid = problem_->grid;
  Box box = grid.unknowns();
  double least_share = 1;
  for (int a = 0; a < box.rank; ++a) {
    box.count[a] = std::min<Index>(box.count[a], std::lround(std::pow(4096, 1.0 / box.rank)));
    double norm = HUGE_VAL;
    for (Index k = 0; k < box.count[a]; ++k) {
      norm = std::min(norm, spectrum_->basis(a).norm(box.first[a] + k));
    }
    const Axis& axis = grid.axes[a];
    least_share *= norm * axis.spacing() / axis.measure(axis.origin, axis.size);
  }
  double largest = 0;
  for (const double value : coefficients(box, instant, HUGE_VAL)) {
    largest = std::max(largest, std::abs(value));
  }
  return largest * std::sqrt(least_share);
}

/// Away from its pole |g| has no maximum inside a range of P, so the ends bound it. After d damped
/// and n undamped steps the product has one, at d (z^2 - 4) = 4 n (1 + z).
double LiveModes::largest_power(const Slice& slice, Instant instant) const {
  const Clock& clock = *problem_->clock;
  const Evolution evolution = evolution_to(*problem_, instant);
  if (clock.has_levels() && 1 + clock.theta(0) * evolution.step * slice.lowest <= 0)
    return HUGE_VAL;
  const auto power = [&](double p) {
    return std::abs(free_response(clock, p / problem_->capacity, instant));
  };
  const double at_ends = std::max(power(slice.lowest), power(slice.highest));
  if (evolution.damped_steps == 0) return at_ends;
  const double ratio = 2.0 * evolution.steps / evolution.damped_steps;
  const double z = ratio + std::sqrt(ratio * ratio + 2 * ratio + 4);
  return std::max(at_ends, power(std::clamp(z / evolution.step, slice.lowest, slice.highest)));
}

std::optional<Box> LiveModes::select(Instant instant, double settled) const {
  Box box = problem_->grid.unknowns();
  const double allowed = 0x1p-53 * solution_size(instant) / box.rank;
  for (int a = 0; a < box.rank; ++a) {
    Index kept = std::ssize(slices_[a]);
    for (double dropped = 0; kept > 1; --kept) {
      const Slice& slice = slices_[a][kept - 1];
      if (!state_->constant.absent() && slice.lowest < settled) break;
      dropped += slice.transient * largest_power(slice, instant);
      if (!(dropped <= allowed)) break;
    }
    if (kept > most) return std::nullopt;
    box.count[a] = kept;
  }
  return box;
}

}  // namespace modejump
