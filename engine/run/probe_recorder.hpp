// Samples the probes as a run goes, and finds when each first reaches its value.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/run/method.hpp"

namespace modejump {

class ProbeRecorder {
 public:
  /// Both arguments must outlive this.
  ProbeRecorder(const Case& input, Method& method);

  /// Takes the samples up to and including `instant`.
  std::vector<ProbeSample> sample_until(Instant instant);

  /// At the latest instant that was sampled.
  const std::vector<double>& values() const { return values_; }
  /// Complete once the last sample is taken.
  const std::vector<std::optional<Instant>>& reached() const { return reached_; }
  /// The latest instant that was looked at.
  std::optional<Instant> visited() const { return visited_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  bool is_pending(std::size_t probe) const;
  Threshold threshold(std::size_t probe) const;
  void visit(Instant instant);
  void search(std::size_t probe);
  Instant bisect(std::size_t probe, Instant before, Instant after);

  const Case* input_;
  Method* method_;
  std::size_t next_ = 0;
  std::optional<Instant> visited_;
  std::vector<double> initial_;
  std::vector<double> values_;
  std::vector<std::optional<Instant>> reached_;
  std::vector<Instant> before_;  ///< the last instant looked at before each was reached
  std::vector<std::string> warnings_;
};

}  // namespace modejump
