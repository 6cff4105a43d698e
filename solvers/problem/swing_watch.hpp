// Notices levels that swing or leap from step to step and do not settle, as those of an unstable dt
// do long before they overflow, if they ever do.
#pragma once

#include <array>

#include "solvers/problem/solver.hpp"

namespace modejump {

class SwingWatch {
 public:
  /// Inner products: of a step's change with itself and with the change before, and of the new
  /// level with itself. Returns whether the latest steps are unstable.
  bool note(double change, double turn, double size) {
    const bool visible = change > visible_ringing * visible_ringing * size;
    wild_steps_ = visible && (turn < 0 || change > size / 4) ? wild_steps_ + 1 : 0;
    double& earlier = changes_[wild_steps_ % changes_.size()];
    const bool lasts = wild_steps_ > changes_.size() && change > 0.9 * earlier;
    earlier = change;
    return lasts;
  }

 private:
  std::array<double, 4> changes_{};
  std::size_t wild_steps_ = 0;
};

}  // namespace modejump
