#include "solvers/time/crossing/mode_sum.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace modejump {
namespace {

/// A mode that is at rest stays there, even if its growth would overflow.
double times(double factor, double value) { return value == 0 ? 0 : factor * value; }

}  // namespace

ModeSum::Group& ModeSum::new_group(const std::vector<double>& rates) {
  Group& group = groups_.emplace_back();
  group.transients = {rates, std::vector<double>(rates.size()), std::vector<double>(rates.size())};
  for (const double rate : rates) {
    group.decays.push_back(stretch_.decay(rate));
    alternates_ |= stretch_.clock.has_levels() && group.decays.back().power(1) < 0;
  }
  return group;
}

void ModeSum::add(const Transients& transients, double factor) {
  // Modes of one rate may cancel, which the bound should know.
  const auto same = std::find_if(groups_.begin(), groups_.end(), [&](const Group& group) {
    return group.driven == nullptr && group.transients.rates == transients.rates;
  });
  Transients& sum = (same != groups_.end() ? *same : new_group(transients.rates)).transients;
  for (std::size_t j = 0; j < sum.rates.size(); ++j) {
    sum.starts[j] += factor * transients.starts[j];
    sum.loads[j] += factor * transients.loads[j];
  }
}

void ModeSum::add(DrivenModes& driven) { new_group(driven.term().rates).driven = &driven; }

const std::vector<double>& ModeSum::values_of(Group& group, Instant instant) const {
  if (group.known == instant) return group.values;
  group.known = instant;
  group.values.resize(group.decays.size());
  const double length = stretch_.length(stretch_.origin, instant);
  const auto responses =
      group.driven != nullptr ? group.driven->at(instant) : std::span<const double>();
  for (std::size_t j = 0; j < group.values.size(); ++j) {
    group.values[j] = group.driven != nullptr
                          ? times(responses[j], group.driven->term().weights[j])
                          : times(group.decays[j].power(length), group.transients.starts[j]) +
                                times(group.decays[j].constant(length), group.transients.loads[j]);
  }
  return group.values;
}

const std::vector<ModeSum::Weights>& ModeSum::weights_of(Group& group, double length) {
  const auto [place, is_new] = group.weights.try_emplace(length);
  for (std::size_t j = 0; is_new && j < group.decays.size(); ++j) {
    const Decay& decay = group.decays[j];
    place->second.push_back({decay.power(length), decay.constant(length),
                             group.driven != nullptr ? decay.ramp(length) : 0});
  }
  return place->second;
}

double ModeSum::value(Instant instant) {
  double sum = constant_;
  for (Group& group : groups_) {
    for (const double value : values_of(group, instant)) sum += value;
    if (group.driven != nullptr) sum += group.driven->direct_at(instant);
  }
  return sum;
}

ModeSum::Bound ModeSum::bound(Instant from, double length) {
  struct Chord {
    double first = 0;
    double last = 0;
    double excess = 0;
  };
  std::array<Chord, 2> chords;  // from `from` on, and from one step later
  const int parities = alternates_ ? 2 : 1;
  const Instant to = stretch_.after(from, length);
  double excess = 0;
  double magnitude = std::abs(constant_);
  for (Group& group : groups_) {
    double load = 0;
    double slope = 0;
    if (DrivenModes* driven = group.driven) {
      slope = (driven->schedule_at(to) - driven->schedule_at(from)) / length;
      load = driven->schedule_at(from) + stretch_.theta() * slope;
      excess += driven->excess(from, to);
      const double direct = driven->direct_at(from);
      const double rise = (driven->direct_at(to) - direct) / length;
      for (int odd = 0; odd < parities; ++odd) {
        chords[odd].first += direct + odd * rise;
        chords[odd].last += direct + (length + odd) * rise;
      }
      magnitude += std::abs(direct);
    }
    const std::vector<double>& values = values_of(group, from);
    const std::vector<Weights>& half = weights_of(group, length / 2);
    const std::vector<Weights>& single = weights_of(group, alternates_ ? 1 : length / 2);
    for (std::size_t j = 0; j < values.size(); ++j) {
      const double weight = group.driven != nullptr ? group.driven->term().weights[j] : 0;
      const auto advance = [&](const Weights& w, double value, double passed) {
        return times(w.power, value) + times(w.ramp, weight * slope) +
               times(w.constant, group.transients.loads[j] + weight * (load + slope * passed));
      };
      for (int odd = 0; odd < parities; ++odd) {
        const double first = odd == 0 ? values[j] : advance(single[j], values[j], 0);
        const double middle = advance(half[j], first, odd);
        const double last = advance(half[j], middle, odd + length / 2);
        chords[odd].first += first;
        chords[odd].last += last;
        chords[odd].excess += std::max(2 * middle - first - last, 0.0);
      }
      magnitude += std::abs(values[j]);
    }
  }
  Bound bound{-HUGE_VAL, 16 * std::numeric_limits<double>::epsilon() * magnitude};
  for (const Chord& chord : std::span(chords).first(parities)) {
    const double most = constant_ + std::max(chord.last, chord.first) + chord.excess + excess;
    bound.value = std::isnan(most) ? HUGE_VAL : std::max(bound.value, most);
  }
  return bound;
}

}  // namespace modejump
