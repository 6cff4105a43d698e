#include "solvers/time/crossing/periodic.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace modejump {
namespace {

bool is_whole(double number) { return std::abs(number - std::round(number)) <= 1e-15 * number; }

std::optional<PeriodicGroup> group_of(const Stretch& stretch, DrivenModes& term) {
  const Clock& clock = stretch.clock;
  if (const auto* sine = std::get_if<SineSchedule>(term.term().schedule)) {
    const double period = sine->period / stretch.unit();
    if (!clock.has_levels()) return PeriodicGroup{period, true, {&term}};
    return PeriodicGroup{is_whole(period) ? std::round(period) : period, is_whole(period), {&term}};
  }
  const auto* table = std::get_if<TableSchedule>(term.term().schedule);
  if (table == nullptr || !table->repeat || walks_every_period(*term.term().schedule, clock))
    return std::nullopt;
  return PeriodicGroup{
      clock.has_levels() ? *table->period_in_steps(clock) : table->period(), true, {&term}};
}

/// The levels pass through every phase in the end, so the peak is the amplitude.
PeriodicResponse split_sines(const Stretch& stretch, const PeriodicGroup& group) {
  const double angle = 2 * std::numbers::pi / group.period;
  const std::complex<double> change{-2 * std::pow(std::sin(angle / 2), 2), std::sin(angle)};
  // What the scheme makes of a derivative in time.
  const std::complex<double> derivative =
      change / (stretch.clock.dt * (1.0 + stretch.theta() * change));
  PeriodicResponse response;
  std::complex<double> amplitude = 0;
  for (DrivenModes* driven : group.terms) {
    const SeriesTerm& term = driven->term();
    const std::complex<double> phase = std::polar(
        1.0, std::get<SineSchedule>(*term.schedule).angle(stretch.clock, stretch.origin));
    const std::span<const double> starts = driven->at(stretch.origin);
    Transients& rest = response.transients.emplace_back(
        Transients{term.rates, {}, std::vector<double>(starts.size())});
    amplitude += (term.direct + term.direct_rate * derivative) * phase;
    for (std::size_t j = 0; j < starts.size(); ++j) {
      const std::complex<double> own = term.weights[j] * phase / (derivative + term.rates[j]);
      amplitude += own;
      rest.starts.push_back(term.weights[j] * starts[j] - own.imag());
    }
  }
  response.peak = std::abs(amplitude);
  return response;
}

}  // namespace

std::vector<PeriodicGroup> periodic_groups(const Stretch& stretch, std::span<DrivenModes> terms) {
  std::vector<PeriodicGroup> singles;
  for (DrivenModes& term : terms) {
    if (auto group = group_of(stretch, term)) singles.push_back(*std::move(group));
  }
  std::sort(singles.begin(), singles.end(), [](auto& a, auto& b) { return a.period > b.period; });
  // Peaks of commensurate periods may never coincide, so those are taken together.
  constexpr double most_repeats = 1000;
  std::vector<PeriodicGroup> groups;
  for (const PeriodicGroup& single : singles) {
    const auto holds = std::find_if(groups.begin(), groups.end(), [&](const PeriodicGroup& group) {
      const double repeats = group.period / single.period;
      if (!group.on_levels || !single.on_levels) return repeats == 1;
      return repeats <= most_repeats && is_whole(repeats);
    });
    if (holds == groups.end()) {
      groups.push_back(single);
    } else {
      holds->terms.push_back(single.terms[0]);
    }
  }
  std::reverse(groups.begin(), groups.end());
  return groups;
}

PeriodicResponse split_response(const Stretch& stretch, const PeriodicGroup& group,
                                const std::function<double(ModeSum&)>& find_peak) {
  if (!group.on_levels) return split_sines(stretch, group);
  PeriodicResponse response;
  ModeSum periodic(stretch);
  for (DrivenModes* driven : group.terms) {
    const SeriesTerm& term = driven->term();
    const std::span<const double> at_origin = driven->at(stretch.origin);
    Transients rest{term.rates, {at_origin.begin(), at_origin.end()}};
    const std::span<const double> later = driven->at(stretch.after(stretch.origin, group.period));
    for (std::size_t j = 0; j < later.size(); ++j) {
      // The constant load that leaves as much after one period does so after every period.
      const Decay decay = stretch.decay(term.rates[j]);
      const double gained = later[j] - decay.power(group.period) * rest.starts[j];
      rest.loads.push_back(gained == 0 ? 0
                                       : term.weights[j] * gained / decay.constant(group.period));
      rest.starts[j] *= term.weights[j];
    }
    periodic.add(*driven);
    periodic.add(rest, -1);
    response.transients.push_back(std::move(rest));
  }
  response.peak = find_peak(periodic);
  return response;
}

}  // namespace modejump
