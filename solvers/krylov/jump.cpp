#include "solvers/krylov/jump.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>
#include <utility>

#include "solvers/krylov/krylov.hpp"

namespace modejump {
namespace {

constexpr Index most_vectors = 250;

Vector random_vector(const Model& model) {
  std::mt19937 generator;
  const auto draw = [&](const Position&, double) { return generator() / 4294967296.0; };
  return model.sample(Field::from_function(draw), 0);
}

}  // namespace

Jump::Jump(Operator& op, std::vector<Term> terms, double least_share)
    : operator_(op), least_share_(least_share), low_end_{op.lowest()} {
  require_projectable(op.problem());
  for (Term& term : terms) {
    const double size = length(op.model(), term.start);
    if (std::isinf(size)) throw RunError("the data overflow double precision; scale them down");
    if (size > 0) restart(parts_.emplace_back(Part{std::move(term)}), std::nullopt);
  }
}

void Jump::restart(Part& part, std::optional<double> smoothing) {
  part.worst_case.reset();
  part.space.reset();
  part.smoothing = smoothing;
  part.sharp_size = 0;
  Vector start = part.term.start;
  if (smoothing) operator_.solve(*smoothing, part.term.start, start);
  part.space = std::make_unique<RitzSpace>(operator_, std::move(start));
}

void Jump::assess(Part& part, Instant instant) const {
  if (!part.worst_case) {
    const bool scheduled = part.term.load != nullptr && !is_constant(part.term.load->schedule);
    part.worst_case.emplace(*part.space, operator_, low_end_, scheduled);
    part.response = part.term.response_at(part.worst_case->eigenvalues());
  }
  Vector f = part.response(instant);
  if (part.smoothing) {
    for (std::size_t i = 0; i < f.size(); ++i) {
      f[i] *= part.worst_case->eigenvalues()[i] - *part.smoothing;
    }
  }
  part.assessment = part.worst_case->assess(f);
}

double Jump::pole_for(double eigenvalue, Instant instant) {
  const Problem& problem = operator_.problem();
  const double edge = low_end_.bound;
  double nearest = low_end_.witness.value_or(edge) - edge;
  if (problem.clock && !problem.is_initial(instant)) {
    // No response has features finer than 1 / t. For a few steps, the scheme's own pole is exact.
    const Clock& clock = *problem.clock;
    const double time = clock.has_levels() ? instant.level * clock.dt : instant.time - clock.start;
    const double finest = 10 * problem.capacity / time;
    const bool few = clock.has_levels() && instant.level <= 10 && clock.theta(0) > 0;
    nearest =
        std::max(nearest, few ? edge + problem.capacity / (clock.theta(0) * clock.dt) : finest);
    // Near its limit, forward Euler keeps the highest modes alive.
    const double top = operator_.highest();
    if (clock.scheme == Scheme::forward_euler && eigenvalue * clock.dt > problem.capacity) {
      return operator_.pole(top, std::max(finest, top - eigenvalue), true);
    }
  }
  return operator_.pole(edge, std::max(nearest, eigenvalue - edge), false);
}

bool Jump::improve(Part& part, Instant instant) {
  // The first solves bring the lowest value down so far that there is often nothing left to fear.
  constexpr Index patience = 6;
  const bool may_scout = !scout_ || (!scout_->complete() && scout_->size() < most_vectors);
  if (part.assessment.fears_low_end && part.space->size() >= patience && may_scout) {
    if (!scout_) scout_.emplace(operator_, random_vector(operator_.model()));
    scout_->extend(pole_for(operator_.lowest(), instant));
    low_end_ = narrowed(low_end_, *scout_, operator_.model().size());
    for (Part& each : parts_) {
      each.worst_case.reset();
      assess(each, instant);
    }
    return true;
  }
  if (part.space->size() >= most_vectors) return false;
  const bool first = part.space->size() == 1;
  part.space->extend(
      pole_for(first ? operator_.lowest() : part.assessment.worst_eigenvalue, instant));
  part.worst_case.reset();
  assess(part, instant);
  return true;
}

bool Jump::outdated(const Part& part, Instant instant) {
  // Solves with a distant pole blur the slow modes, and later solves cannot undo that.
  const Vector& poles = part.space->poles();
  if (poles.empty()) return false;
  const double slowest = part.space->values()[0];
  return slowest - poles[0] > 10 * (slowest - pole_for(operator_.lowest(), instant));
}

bool Jump::sharpen(double allowance, Instant instant) {
  bool turned = false;
  for (Part& part : parts_) {
    if (part.assessment.drift <= allowance || part.sharp_size == part.space->size()) continue;
    turned = true;
    part.sharp_size = part.space->size();
    part.space->turn_basis();
    part.worst_case.reset();
    assess(part, instant);
  }
  return turned;
}

double Jump::largest_term() const {
  double size = 0;
  for (const Part& part : parts_) {
    size = std::max({size, part.assessment.size, least_share_ * part.assessment.greatest});
  }
  return size;
}

Jump::Outcome Jump::attempt(Instant instant, std::optional<double> size) {
  for (Part& part : parts_) {
    if (outdated(part, instant)) restart(part, std::nullopt);
    assess(part, instant);
  }
  for (;;) {
    double truncation = 0;
    double rounding = 0;
    double noise = 0;
    Part* worst = parts_.data();
    for (Part& part : parts_) {
      if (std::isinf(part.assessment.size)) throw_overflow(operator_.problem(), instant);
      truncation += part.assessment.truncation;
      noise += part.assessment.noise;
      rounding += part.assessment.rounding;
      if (part.assessment.truncation > worst->assessment.truncation) worst = &part;
    }
    // An answer that has underflowed is 0 to every purpose.
    const double reference = std::max(size.value_or(largest_term()), 1e-290);
    const double allowance = operator_.problem().tolerance * reference;
    const bool found = truncation <= std::max(allowance / 4, rounding / 8);
    if (found ? sharpen(allowance / 32, instant) : improve(*worst, instant)) continue;
    // What terms lose by cancelling, they lose in any method. So that is reported, not refused.
    const double held =
        (truncation + rounding) / (found ? std::max(reference, largest_term()) : reference);
    return {held, (truncation + rounding + noise) / reference - held, found};
  }
}

void Jump::converge(Instant instant, std::optional<double> size) {
  const Problem& problem = operator_.problem();
  Outcome outcome = attempt(instant, size);
  // The spaces may be full of other instants' needs. And wall data are far rougher than their
  // response, which drowns in their rounding errors unless a solve smooths them first.
  for (const bool smooth : {true, false}) {
    if (outcome.error <= problem.tolerance) break;
    for (Part& part : parts_) {
      restart(part, smooth && part.term.forcing
                        ? std::optional(pole_for(operator_.lowest(), instant))
                        : std::nullopt);
    }
    const Outcome again = attempt(instant, size);
    if (!(again.error >= outcome.error)) outcome = again;
  }
  if (outcome.error <= problem.tolerance) {
    error_ = std::max(error_, outcome.error + outcome.noise);
    return;
  }
  const std::string shortfall = fmt::format(
      "the jump did not converge at t = {}: its error estimate is {:.1e} of the solution, above "
      "the tolerance {:g}",
      instant.time, outcome.error, problem.tolerance);
  if (!outcome.rounding_dominates) {
    throw RunError(
        fmt::format("{}, after {} solves; raise solver.tolerance or use --method stepped",
                    shortfall, operator_.solves()));
  }
  const bool rings = problem.clock && problem.clock->scheme == Scheme::crank_nicolson;
  throw LostInRounding(
      fmt::format("{}, because rounding errors in the data outweigh what is left of it; raise "
                  "solver.tolerance{} or ask for earlier times",
                  shortfall, rings ? ", raise time.damped_steps" : ""));
}

Vector Jump::filtered(
    const std::function<double(const Term&, double, double, double)>& filter) const {
  Vector sum(operator_.model().size());
  for (const Part& part : parts_) {
    Vector coefficients = part.assessment.coefficients;
    for (Index j = 0; j < part.space->size(); ++j) {
      const double value = part.space->values()[j];
      const double own =
          part.space->amplitudes()[j] * (part.smoothing ? value - *part.smoothing : 1);
      coefficients[j] = filter(part.term, value, coefficients[j], own);
    }
    part.space->add_to(coefficients, sum);
  }
  return sum;
}

Vector Jump::state(Instant instant) {
  const auto whole = [](const Term&, double, double coefficient, double) { return coefficient; };
  converge(instant, std::nullopt);
  Vector sum = filtered(whole);
  if (parts_.size() < 2) return sum;
  // Terms may cancel, and then each must be found more closely.
  converge(instant, length(operator_.model(), std::move(sum)));
  return filtered(whole);
}

void Jump::tap_sums(Instant instant, std::span<double> sums) {
  converge(instant, std::nullopt);
  for (Index p = 0; p < std::ssize(sums); ++p) {
    sums[p] = 0;
    for (Part& part : parts_) sums[p] += part.space->tap_sum(part.assessment.coefficients, p);
  }
}

}  // namespace modejump
