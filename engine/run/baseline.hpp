// The stepping side of a comparison: it follows the snapshots until its budget is spent.
#pragma once

#include <functional>
#include <optional>

#include "engine/report/summary.hpp"
#include "engine/run/method.hpp"
#include "engine/run/probe_recorder.hpp"
#include "engine/run/rounding_bound.hpp"
#include "engine/run/sensitivity.hpp"

namespace modejump {

class Baseline {
 public:
  /// `advance` gets the level reached and the share of the budget spent.
  Baseline(const Case& input, const Body& body, Method& method, const Route& jump, double budget,
           std::function<void(Level, double)> advance);

  /// Steps to `instant` and measures the distance from `jumped`, and from the jump's probe samples
  /// since the snapshot before. Nothing once the budget is spent.
  std::optional<Comparison> compare(Instant instant, std::span<const double> jumped,
                                    std::span<const ProbeSample> samples);
  /// At the end, for a probe that `jump` has found to reach its value at `reached`. Nothing if no
  /// snapshot was compared.
  std::optional<ProbeComparison> compare_probe(std::size_t probe, std::optional<Instant> reached,
                                               Method& jump) const;

  const RoundingBound& bound() const { return bound_; }
  /// The first level at which a nonlinear equation had amplified the tolerance past a millionth.
  std::optional<Level> amplified() const { return amplified_; }

 private:
  /// Of `values_`, with this largest magnitude.
  void note_snapshot(Instant instant, double size);
  /// What a probe's value may differ by, beside the errors of u.
  double slack(std::size_t probe, double value) const;
  void compare_samples(std::span<const ProbeSample> jumped, std::span<const ProbeSample> stepped,
                       double tolerance);

  Body body_;
  Method* method_;
  RoundingBound bound_;
  std::optional<Sensitivity> sensitivity_;
  std::optional<Level> amplified_;
  double budget_;
  std::function<void(Level, double)> advance_;
  Array values_;
  ProbeRecorder probes_;
  std::vector<double> gains_;  ///< the most that each probe reads of an error of 1
  std::vector<ProbeComparison> worst_;
  bool spent_ = false;
};

}  // namespace modejump
