#include "engine/run/probe_recorder.hpp"

namespace modejump {

ProbeRecorder::ProbeRecorder(const Case& input, Method& method)
    : input_(&input),
      method_(&method),
      values_(input.problem.probes.size()),
      reached_(values_.size()) {}

bool ProbeRecorder::is_pending(std::size_t probe) const {
  return input_->problem.probes[probe].reaches && !reached_[probe];
}

bool ProbeRecorder::has_reached(std::size_t probe, double value) const {
  const double target = *input_->problem.probes[probe].reaches;
  return initial_[probe] <= target ? value >= target : value <= target;
}

/// Narrows the bracket to its first part that ends past the value, until nothing lies between.
Instant ProbeRecorder::refine(std::size_t probe, Instant before, Instant after) {
  const Clock& clock = *input_->problem.clock;
  // Many parts, so that of several crossings in a bracket the first is likely to be the one kept.
  constexpr Level parts = 32;
  std::vector<double> values(values_.size());
  for (bool narrowed = true; narrowed;) {
    narrowed = false;
    const Instant first = before;
    for (Level part = 1; part < parts; ++part) {
      const Instant trial = clock.has_levels()
                                ? clock.at(first.level + (after.level - first.level) * part / parts)
                                : Instant{0, first.time + (after.time - first.time) * part / parts};
      if (!(before < trial && trial < after)) continue;
      narrowed = true;
      method_->probe(trial, values);
      if (has_reached(probe, values[probe])) {
        after = trial;
        break;
      }
      before = trial;
    }
  }
  return after;
}

void ProbeRecorder::visit(Instant instant) {
  method_->probe(instant, values_);
  if (!visited_) initial_ = values_;
  for (std::size_t probe = 0; probe < values_.size(); ++probe) {
    if (is_pending(probe) && has_reached(probe, values_[probe])) {
      reached_[probe] = visited_ ? refine(probe, *visited_, instant) : instant;
    }
  }
  visited_ = instant;
}

std::vector<ProbeSample> ProbeRecorder::sample_until(Instant instant) {
  const auto& clock = input_->problem.clock;
  const auto any_pending = [&] {
    for (std::size_t probe = 0; probe < values_.size(); ++probe) {
      if (is_pending(probe)) return true;
    }
    return false;
  };
  std::vector<ProbeSample> samples;
  for (; next_ < input_->probe_samples.size() && !(instant < input_->probe_samples[next_]);
       ++next_) {
    const Instant sample = input_->probe_samples[next_];
    if (!visited_ && clock) visit(clock->first());
    // A method that cannot go back is watched at every level, which costs little beside a step.
    while (clock && !method_->jumps() && visited_->level + 1 < sample.level && any_pending()) {
      visit(clock->at(visited_->level + 1));
    }
    if (visited_ != sample) visit(sample);
    samples.push_back({sample.time, values_});
  }
  return samples;
}

}  // namespace modejump
