#include "solvers/modal/ringing.hpp"

#include <bit>
#include <cmath>
#include <cstdint>

#include "solvers/problem/ranks.hpp"
#include "solvers/time/response.hpp"

namespace modejump {

Ringing::Ringing(const SeparableProblem& problem, const Spectrum& spectrum, const ModalState& state)
    : problem_(&problem) {
  const Clock& clock = *problem.clock;
  std::vector<std::pair<double, const double*>> forcings;
  if (!state.constant.absent()) forcings.emplace_back(1, state.constant.data());
  if (state.marcher) forcings.emplace_back(1, state.marcher->forcing().data());
  for (const ScheduledForcing& term : state.scheduled) {
    forcings.emplace_back(schedule_value(*term.schedule, clock, clock.first()),
                          term.coefficients.data());
  }

  // Eight bands to an octave, from the leading bits of P; the stiffest share the last.
  constexpr std::uint64_t count = 512;
  const double threshold = 2 * problem.capacity / clock.dt;
  const auto bits = [](double value) { return std::bit_cast<std::uint64_t>(value) >> 49; };
  const auto take_row = [&](std::vector<Band>& bands, const ModeRow& row) {
    ModeRow::Values p;
    row.evaluate(problem.polynomial, p);
    for (Index i = 0; i < row.count; ++i) {
      if (p[i] <= threshold) continue;
      double distance = state.initial.absent() ? 0 : state.initial[row.offset + i];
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
