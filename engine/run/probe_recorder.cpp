#include "engine/run/probe_recorder.hpp"

#include <fmt/core.h>

namespace modejump {

ProbeRecorder::ProbeRecorder(const Case& input, Method& method)
    : input_(&input),
      method_(&method),
      values_(input.problem.probes.size()),
      reached_(values_.size()),
      before_(values_.size()) {}

bool ProbeRecorder::is_pending(std::size_t probe) const {
  return input_->problem.probes[probe].reaches && !reached_[probe];
}

Threshold ProbeRecorder::threshold(std::size_t probe) const {
  const double value = *input_->problem.probes[probe].reaches;
  return {value, initial_[probe] <= value};
}

void ProbeRecorder::visit(Instant instant) {
  method_->probe(instant, values_);
  if (!visited_) initial_ = values_;
  for (std::size_t probe = 0; probe < values_.size(); ++probe) {
    if (!is_pending(probe)) continue;
    if (threshold(probe).is_reached(values_[probe])) {
      // An adaptive solver can go back within its step.
      const bool in_step = visited_ && input_->problem.is_adaptive();
      reached_[probe] = in_step ? bisect(probe, *visited_, instant) : instant;
    } else {
      before_[probe] = instant;
    }
  }
  visited_ = instant;
}

/// The samples have shown an instant by which the value is reached, or none; this finds the first.
void ProbeRecorder::search(std::size_t probe) {
  const Instant last = reached_[probe].value_or(*visited_);
  if (input_->problem.is_initial(last)) return;
  if (input_->problem.probes[probe].integrand) {
    if (reached_[probe]) reached_[probe] = bisect(probe, before_[probe], last);
    return;
  }
  const Crossing crossing =
      method_->first_crossing(static_cast<int>(probe), threshold(probe), last);
  if (crossing.first) reached_[probe] = crossing.first;
  if (!crossing.abandoned) return;
  if (reached_[probe]) reached_[probe] = bisect(probe, before_[probe], last);
  warnings_.push_back(fmt::format(
      "probe \"{}\" stays too close to {} for too long: it has not reached that by t = {:.10g}, "
      "but a brief "
      "crossing between later samples may be missed; end the run sooner, or raise "
      "output.probe_samples",
      input_->problem.probes[probe].name, threshold(probe).value, crossing.abandoned->time));
}

Instant ProbeRecorder::bisect(std::size_t probe, Instant before, Instant after) {
  const Clock& clock = *input_->problem.clock;
  std::vector<double> values(values_.size());
  for (;;) {
    const Instant middle = clock.has_levels()
                               ? clock.at((before.level + after.level) / 2)
                               : Instant{0, before.time + (after.time - before.time) / 2};
    if (!(before < middle && middle < after)) return after;
    method_->probe(middle, values);
    (threshold(probe).is_reached(values[probe]) ? after : before) = middle;
  }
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
    // Adaptive steps aim at the snapshot, so that the samples leave them as they are.
    for (Instant end = visited_.value_or(sample); input_->problem.is_adaptive() && end < sample;) {
      end = method_->step_beyond(end, instant);
      if (end < sample && any_pending()) visit(end);
    }
    // A method that cannot go back is watched at every level, which costs little beside a step.
    while (clock && clock->has_levels() && !method_->jumps() &&
           visited_->level + 1 < sample.level && any_pending()) {
      visit(clock->at(visited_->level + 1));
    }
    if (visited_ != sample) visit(sample);
    samples.push_back({sample.time, values_});
  }
  const bool is_last = !samples.empty() && next_ == input_->probe_samples.size();
  for (std::size_t probe = 0; is_last && method_->jumps() && probe < values_.size(); ++probe) {
    if (input_->problem.probes[probe].reaches) search(probe);
  }
  return samples;
}

}  // namespace modejump
