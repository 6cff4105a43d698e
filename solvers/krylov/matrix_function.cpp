#include "solvers/krylov/matrix_function.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace modejump {
namespace {

/// An answer that has underflowed is 0 to every purpose.
constexpr double negligible = 1e-290;
/// What the last solves changed is the error of the answer before them, which is usually ten times
/// that of the answer itself. This covers slow convergence too.
constexpr double safety = 2;

}  // namespace

MatrixFunction::MatrixFunction(Resolvent& resolvent, MatrixSum sum, double least_share)
    : resolvent_(resolvent),
      tolerance_(resolvent.model().problem().tolerance),
      least_share_(least_share),
      constant_(std::move(sum.constant)),
      constant_length_(length(constant_, resolvent.model().weights())),
      answer_share_(sum.answer_share) {
  for (MatrixTerm& term : sum.terms) projections_.emplace_back(resolvent, std::move(term));
  outstanding_.assign(projections_.size(), 1);

  // What a probe reads at most of a field whose length is 1 and whose values are all equal. A flow
  // is a small difference of such readings.
  const Model& model = resolvent.model();
  if (model.stencils().empty()) return;
  const double unit = 1 / length(model.sample(1, 0), model.weights());
  for (int p = 0; p < std::ssize(model.stencils()); ++p) {
    constant_taps_.push_back(constant_.empty() ? 0 : model.tap_sum(p, constant_));
    double weight = 0;
    for (const Tap& tap : model.stencils()[p].taps()) weight += std::abs(tap.weight);
    const bool flow = model.problem().probes[p].kind == Probe::Kind::flow;
    probe_scales_.push_back(unit * (flow ? 1e-2 * weight : 1));
  }
}

double MatrixFunction::largest_term() const {
  double size = std::max(negligible, constant_length_);
  for (const Projection& projection : projections_) {
    const Approximation& own = projection.approximation();
    size = std::max({size, own.size, least_share_ * own.peak * projection.start_length()});
  }
  return answer_share_ * size;
}

void MatrixFunction::evaluate(Instant instant) {
  Projection::evaluate(projections_, instant, lowest_eigenvalue_.value_or(resolvent_.lowest()));
}

MatrixFunction::Errors MatrixFunction::errors_of(const Projection& projection) const {
  const Approximation& own = projection.approximation();
  const KrylovSpace* space = projection.space();
  if (space == nullptr) return {0, 4 * epsilon * own.size};
  // A solve's error is known at its largest point, and need not be spread like its answer.
  const double inexactness = 4 * own.inexactness;
  Errors errors{safety * own.truncation,
                2 * epsilon * own.peak * projection.start_length() + own.drift + inexactness +
                    4 * epsilon * std::sqrt(space->size()) * own.size,
                own.noise, inexactness};
  if (!may_hide_slow_mode(projection)) return errors;
  // There is a slower mode than the space has found. The data hold at least their rounding error of
  // it, and any more would show after this many solves.
  constexpr Index patience = 24;
  errors.rounding += 2 * epsilon * own.at_bound * projection.start_length();
  if (space->size() < patience && !space->invariant()) errors.truncation = HUGE_VAL;
  return errors;
}

bool MatrixFunction::extend(Projection& worst, double allowance) {
  if (!worst.can_extend()) return false;
  const double pole = worst.next_pole();
  if (!has_many_terms() || !resolvent_.solves_together(pole)) {
    return worst.extend(accuracy_for(worst));
  }
  std::vector<Projection*> chosen;
  for (Projection& projection : projections_) {
    const Errors errors = errors_of(projection);
    const double enough =
        std::max(allowance / (4.0 * projections_.size()), 2 * (errors.rounding + errors.noise));
    if (&projection == &worst ||
        (projection.can_extend() && projection.needs(pole) && errors.truncation > enough)) {
      chosen.push_back(&projection);
    }
  }
  Projection::extend_together(chosen, pole);
  return true;
}

MatrixFunction::Errors MatrixFunction::improve(Instant instant, double share) {
  for (;;) {
    Errors all;
    Projection* worst = nullptr;
    double worst_truncation = 0;
    const double allowance = share * tolerance_ * largest_term();
    bool changed = false;
    for (Projection& projection : projections_) {
      const Approximation& own = projection.approximation();
      if (!std::isfinite(own.size)) {
        throw_overflow(resolvent_.model().problem().clock, instant);
      }
      check_for_slow_mode(projection, instant);
      const Errors errors = errors_of(projection);
      all = {all.truncation + errors.truncation, all.rounding + errors.rounding,
             all.noise + errors.noise};
      const double floor = 2 * (errors.rounding + errors.noise);
      if (!(errors.truncation <= std::max(floor, worst_truncation)) ||
          std::isinf(errors.truncation)) {
        worst = &projection;
        worst_truncation = errors.truncation;
      } else if (errors.truncation <= std::max(floor, allowance) && own.drift > allowance / 16) {
        changed |= projection.align();
      }
    }
    if (changed) continue;
    if (worst != nullptr && !(all.truncation <= allowance / 2)) {
      if (extend(*worst, allowance)) continue;
    } else if (worst != nullptr && worst->approximation().drift > allowance / 16 &&
               worst->align()) {
      continue;
    }
    if (!restart_inexact(allowance)) return all;
  }
}

MatrixFunction::Errors MatrixFunction::converge(Instant instant, double share) {
  Errors errors = improve(instant, share);
  const auto error = [&] { return (errors.truncation + errors.rounding) / largest_term(); };
  const auto missed = [&] { return !(error() <= tolerance_ + 2 * errors.noise / largest_term()); };
  // The spaces may be full of other instants' needs, or start from the wrong smoothing.
  for (int attempt = 0; missed() && attempt < 3; ++attempt) {
    bool restarted = false;
    for (Projection& projection : projections_) {
      const Errors own = errors_of(projection);
      const double allowance = tolerance_ * largest_term() / (2.0 * projections_.size());
      const bool stuck = own.truncation > 2 * own.rounding;
      if ((stuck || projection.term().forcing) && !(own.truncation + own.rounding <= allowance)) {
        restarted |= restart(projection, attempt);
      }
    }
    if (restarted) errors = improve(instant, share);
  }
  if (!missed()) return errors;

  const std::string shortfall = fmt::format(
      "the jump did not converge at t = {}: its error estimate is {:.1e} of the solution, above "
      "the "
      "tolerance {:g}",
      instant.time, error(), tolerance_);
  if (!(errors.truncation <= tolerance_ * largest_term() + 2 * (errors.rounding + errors.noise))) {
    throw RunError(
        fmt::format("{}, after {} solves; raise solver.tolerance or use the stepped method",
                    shortfall, resolvent_.solves()));
  }
  // Crank-Nicolson never forgets the rounding of its data, whatever the method. That is reported.
  const auto& clock = resolvent_.model().problem().clock;
  if (clock && clock->scheme == Scheme::crank_nicolson &&
      projections_[0].term().schedule == nullptr && !projections_[0].term().forcing) {
    return errors;
  }
  throw LostInRounding(
      fmt::format("{}, because rounding errors in the data outweigh what is left of it; raise "
                  "solver.tolerance or "
                  "ask for earlier times",
                  shortfall));
}

void MatrixFunction::converge_in(Instant instant, const std::function<double()>& measure) {
  if (has_many_terms()) Projection::start_together(projections_, instant);
  evaluate(instant);
  // Tiny cells can still be improving when a length is all rounding, so they get a few more solves.
  int spare_solves = 12;
  for (double share = 1, before = HUGE_VAL;;) {
    const Errors errors = converge(instant, share);
    const double change = safety * measure();
    if (restart_inexact(tolerance_ * size_)) {
      before = HUGE_VAL;
      continue;
    }
    const double truncation = std::max(change, errors.truncation / size_);
    bool goes_on = truncation > tolerance_ / 2;
    if (goes_on && !(errors.truncation < before)) {
      goes_on = false;
      for (Projection& projection : projections_) {
        const bool matters =
            projection.approximation().truncation > 0.1 * errors.truncation / projections_.size();
        goes_on |= change > tolerance_ / 2 && size_ > 1e-3 * largest_term() && spare_solves > 0 &&
                   matters && projection.extend(accuracy_for(projection));
      }
      --spare_solves;
    }
    if (!goes_on) {
      // What terms lose by cancelling, they lose in any method. So that is reported, not refused.
      error_ = std::max(error_, truncation + (errors.rounding + errors.noise) / size_);
      return;
    }
    before = std::min(before, errors.truncation);
    share = errors.truncation / (truncation * largest_term());
  }
}

const Vector& MatrixFunction::state(Instant instant, std::span<double> points) {
  const Model& model = resolvent_.model();
  Array room(points.empty() ? model.body().grid().points().size() : 0);
  if (points.empty()) points = room;
  const auto add_up = [&](std::span<double> sum) {
    fill(sum, 0);
    add_scaled(1, constant_, sum);
    for (const Projection& projection : projections_) projection.add_state(sum);
  };
  converge_in(instant, [&] {
    Vector& sum = resolvent_.workspace(1)[0];
    add_up(sum);
    const double own = length(sum, model.weights());
    size_ = std::max(least_share_ > 0 ? largest_term() : own, negligible);
    model.to_points(sum, points);
    const double largest = largest_magnitude(points);
    fill(sum, 0);
    for (const Projection& projection : projections_) projection.add_change(sum);
    model.to_points(sum, points);
    return own <= negligible ? 0 : largest_magnitude(points) / largest * (own / size_);
  });
  Vector& sum = resolvent_.workspace(1)[0];
  add_up(sum);
  return sum;
}

void MatrixFunction::tap_sums(Instant instant, std::span<double> sums) {
  converge_in(instant, [&] {
    size_ = largest_term();
    double largest = 0;
    for (int p = 0; p < std::ssize(sums); ++p) {
      sums[p] = constant_taps_[p];
      double change = 0;
      for (Projection& projection : projections_) {
        const auto [value, own_change] = projection.tap_sum(p);
        sums[p] += value;
        change += std::abs(own_change);
      }
      const bool flow = resolvent_.model().problem().probes[p].kind == Probe::Kind::flow;
      const double scale = std::max(flow ? 0 : std::abs(sums[p]), probe_scales_[p] * size_);
      if (change > 0) largest = std::max(largest, change / scale);
    }
    return largest;
  });
}

}  // namespace modejump
