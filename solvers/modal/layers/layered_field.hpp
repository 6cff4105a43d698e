// Coefficients on a stack, as each layer's multiple of one of a few lateral patterns. Most loads
// and probes have one pattern; at worst every layer has its own.
#pragma once

#include <span>
#include <vector>

#include "solvers/modal/layers/panels.hpp"

namespace modejump {

class LayeredField {
 public:
  /// Zero, and not given.
  LayeredField() = default;
  /// A mode's layers lie `stride` apart in `coefficients`. Each is multiplied by its weight.
  LayeredField(const double* coefficients, std::span<const LateralMode> modes, Index stride,
               std::span<const double> weights);

  bool is_given() const { return !layers_.empty(); }
  /// On a panel the field is a sum of this many profiles, each times a pattern.
  Index rank(const Panel& panel) const { return std::min(std::ssize(patterns_), panel.count); }
  /// Writes them as columns of a matrix whose rows lie `stride` apart.
  void write_profiles(const Panel& panel, double* out, Index stride) const;
  /// Writes one pattern at `count` of the panel's modes from `first` on.
  void write_pattern(const Panel& panel, Index number, Index first, Index count, double* out) const;

 private:
  /// Whether the panel has so few modes that their own columns serve as profiles.
  bool is_narrow(const Panel& panel) const { return panel.count < std::ssize(patterns_); }

  std::vector<std::vector<double>> patterns_;
  std::vector<Tap> layers_;  ///< each one's pattern and factor
};

}  // namespace modejump
