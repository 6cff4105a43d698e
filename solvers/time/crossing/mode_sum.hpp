// A sum of modes, with an upper bound on it between any two instants.
//
// Under a load that is linear in time a mode is a straight line plus an exponential, so it is
// convex or concave, and exceeds its chord by at most twice what it does half way. The bound is
// therefore tight to second order in the interval. A mode that changes sign at each step behaves so
// on the even and on the odd levels.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "solvers/time/crossing/driven_modes.hpp"

namespace modejump {

/// Modes under constant loads: each is start g^n + load (1 - g^n) / rate, from a stretch's origin.
struct Transients {
  std::vector<double> rates;
  std::vector<double> starts;
  std::vector<double> loads;
};

class ModeSum {
 public:
  explicit ModeSum(const Stretch& stretch) : stretch_(stretch) {}

  void add(double constant) { constant_ += constant; }
  void add(const Transients& transients, double factor = 1);
  /// They must outlive this.
  void add(DrivenModes& driven);

  double value(Instant instant);
  struct Bound {
    double value = 0;
    double rounding = 0;  ///< of the sum
  };
  /// No value from `from` to `length` later exceeds this. Steps come in multiples of 4.
  Bound bound(Instant from, double length);

 private:
  struct Weights {
    double power;
    double constant;
    double ramp;
  };
  struct Group {
    Transients transients;
    DrivenModes* driven = nullptr;
    std::vector<Decay> decays;
    std::map<double, std::vector<Weights>> weights;  ///< by length
    std::optional<Instant> known;
    std::vector<double> values;  ///< of the modes there, with their weights
  };

  Group& new_group(const std::vector<double>& rates);
  const std::vector<double>& values_of(Group& group, Instant instant) const;
  static const std::vector<Weights>& weights_of(Group& group, double length);

  Stretch stretch_;
  double constant_ = 0;
  std::vector<Group> groups_;
  bool alternates_ = false;
};

}  // namespace modejump
