// Late snapshots without a transform: a steady part that is built once, plus the few live modes.
#pragma once

#include "solvers/modal/live/expansion.hpp"
#include "solvers/modal/live/live_modes.hpp"

namespace modejump {

class LiveRoute {
 public:
  /// Whether the problem has the form and the size for this route.
  static bool suits(const SeparableProblem& problem);

  /// Collective. All arguments must outlive this.
  LiveRoute(const SeparableProblem& problem, const Transform& transform, const ModalState& state);

  /// Collective. Builds the snapshot, or returns false if a transform is the better way.
  bool build(Instant instant, std::span<double> values, SnapshotFinisher& finisher);

 private:
  void build_steady_part(double settled);

  const SeparableProblem* problem_;
  const Transform* transform_;
  const ModalState* state_;
  LiveModes modes_;
  Expansion expansion_;
  bool asked_before_ = false;
  /// F / P of the modes whose P is at least `settled_`. The others are far from it, and adding F /
  /// P only to take it off again would cost digits.
  Array steady_;
  double settled_ = HUGE_VAL;
};

}  // namespace modejump
