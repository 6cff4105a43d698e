#include "solvers/modal/ringing.hpp"

#include <bit>
#include <cmath>
#include <cstdint>

#include "solvers/problem/ranks.hpp"
#include "solvers/time/response.hpp"

namespace modejump {

namespace {

/// Each term's factor at level 0, where the initial state's is 1. A marched forcing comes last.
std::vector<double> first_factors(const Clock& clock, const ModalState& state) {
  std::vector<double> factors(ModalState::first_scheduled, 1);
  for (const ScheduledForcing& term : state.scheduled) {
    factors.push_back(schedule_value(*term.schedule, clock, clock.first()));
  }
  if (state.marcher) factors.push_back(1);
  return factors;
}

/// Of a stack from its equilibrium, by rate.
std::vector<double> layered_distances(const ModalState& state, const std::vector<double>& factors,
                                      double threshold) {
  const StackModes& stack = *state.stack_modes;
  std::vector<double> responses(stack.size(), 1);
  for (const double factor : std::span(factors).subspan(1)) {
    for (const double rate : stack.rate_list())
      responses.push_back(-factor / std::max(rate, threshold / 2));
  }
  if (!state.marcher) return stack.amplitudes(state.layered, responses.data());
  std::vector<LayeredField> fields = state.layered;
  fields.push_back(stack.forcing(state.marcher->forcing().data()));
  return stack.amplitudes(fields, responses.data());
}

}  // namespace

Ringing::Ringing(const SeparableProblem& problem, const Spectrum& spectrum, const ModalState& state)
    : problem_(&problem) {
  const double threshold = 2 * problem.capacity / problem.clock->dt;
  const std::vector<double> factors = first_factors(*problem.clock, state);
  const double* initial = state.initial.data();
  std::vector<std::pair<double, const double*>> forcings;
  std::vector<double> distances;
  if (state.stack_modes) {
    distances = layered_distances(state, factors, threshold);
    initial = distances.data();
  }
  for (Index term = 1; term < std::ssize(factors) && !state.stack_modes; ++term) {
    const Array& f = term < state.terms() ? state.coefficients(term) : state.marcher->forcing();
    if (!f.absent()) forcings.emplace_back(factors[term], f.data());
  }

  // Eight bands to an octave, from the leading bits of P; the stiffest share the last.
  constexpr std::uint64_t count = 512;
  const auto bits = [](double value) { return std::bit_cast<std::uint64_t>(value) >> 49; };
  const auto take_row = [&](std::vector<Band>& bands, const ModeRow& row) {
    ModeRow::Values p;
    row.evaluate(problem.polynomial, p);
    for (Index i = 0; i < row.count; ++i) {
      if (p[i] <= threshold) continue;
      double distance = initial == nullptr ? 0 : initial[row.offset + i];
      for (const auto& [factor, f] : forcings) distance -= factor * f[row.offset + i] / p[i];
      Band& band = bands[std::min(count - 1, bits(p[i]) - bits(threshold))];
      band.amplitude += std::abs(distance);
      band.moment += std::abs(distance) * p[i];
    }
  };
  for (const std::vector<Band>& bands : spectrum.gather(std::vector<Band>(count), take_row)) {
    std::copy_if(bands.begin(), bands.end(), std::back_inserter(bands_),
                 [](const Band& band) { return band.amplitude > 0; });
  }
}

double Ringing::amplitude(Instant instant) const {
  const Clock& clock = *problem_->clock;
  if (instant.level <= clock.damped_steps) return 0;
  double total = 0;
  for (const Band& band : bands_) {
    const double rate = band.moment / band.amplitude / problem_->capacity;
    total += band.amplitude * std::abs(free_response(clock, rate, instant));
  }
  return ranks::reduce(total, ranks::Reduction::sum);
}

}  // namespace modejump
