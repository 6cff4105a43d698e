// The stepping side of a comparison: it follows the snapshots until its budget is spent.
#pragma once

#include <functional>
#include <optional>

#include "engine/report/summary.hpp"
#include "engine/run/method.hpp"
#include "engine/run/rounding_bound.hpp"

namespace modejump {

class Baseline {
 public:
  /// `advance` gets the level reached and the share of the budget spent.
  Baseline(const Body& body, Method& method, const Route& jump, double budget,
           std::function<void(Level, double)> advance);

  /// Steps to `instant` and measures the distance from `jumped`. Nothing once the budget is spent.
  std::optional<Comparison> compare(Instant instant, std::span<const double> jumped);

  const RoundingBound& bound() const { return bound_; }

 private:
  Body body_;
  Method* method_;
  RoundingBound bound_;
  double budget_;
  std::function<void(Level, double)> advance_;
  Array values_;
  bool spent_ = false;
};

}  // namespace modejump
