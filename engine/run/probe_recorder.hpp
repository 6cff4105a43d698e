// Samples the probes as a run goes, and finds when each first reaches its value.
#pragma once

#include <optional>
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
  const std::vector<std::optional<Instant>>& reached() const { return reached_; }

 private:
  bool is_pending(std::size_t probe) const;
  bool has_reached(std::size_t probe, double value) const;
  void visit(Instant instant);
  Instant refine(std::size_t probe, Instant before, Instant after);

  const Case* input_;
  Method* method_;
  std::size_t next_ = 0;
  std::optional<Instant> visited_;
  std::vector<double> initial_;
  std::vector<double> values_;
  std::vector<std::optional<Instant>> reached_;
};

}  // namespace modejump
