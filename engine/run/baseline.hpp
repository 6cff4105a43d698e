// The stepping side of a comparison: it follows the snapshots until its budget is spent.
#pragma once

#include <functional>
#include <optional>

#include "engine/report/summary.hpp"
#include "engine/run/method.hpp"

namespace modejump {

class Baseline {
 public:
  /// `advance` gets the level reached and the share of the budget spent.
  Baseline(const Body& body, Method& method, const Route& jump, double budget,
           std::function<void(Level, double)> advance);

  /// Steps to `instant` and measures the distance from `jumped`. Nothing once the budget is spent.
  std::optional<Comparison> compare(Instant instant, std::span<const double> jumped);

  /// Whether the tolerance has grown too wide to show much.
  bool blunt() const { return blunt_; }

 private:
  double rounding(Level level) const;

  Body body_;
  const Problem* problem_;
  bool approximates_;  ///< whether the jump does
  Method* method_;
  SpectrumBounds bounds_;
  double budget_;
  std::function<void(Level, double)> advance_;
  Array values_;
  bool spent_ = false;
  bool blunt_ = false;
  double largest_ = 0;  ///< of |u| so far
};

}  // namespace modejump
