// Notices levels that swing or leap from step to step and do not settle, as those of an unstable dt
// do long before they overflow, if they ever do.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "solvers/problem/solver.hpp"

namespace modejump {

class SwingWatch {
 public:
  /// Inner products: of a step's change with itself and with the change before, and of the new
  /// level with itself.
  void note(Instant reached, double change, double turn, double size) {
    constexpr double visible = visible_ringing * visible_ringing;
    wild_steps_ = change > visible * size && (turn < 0 || change > size / 4) ? wild_steps_ + 1 : 0;
    double& earlier = changes_[wild_steps_ % changes_.size()];
    if (wild_steps_ > changes_.size() && change > 0.9 * earlier) {
      if (!unstable_) unstable_ = reached;
      wild_size_ = std::max(wild_size_, size);
    }
    earlier = change;
    // A solution that sets out from nothing leaps at first, and soon dwarfs those levels.
    if (wild_size_ < visible * size) unstable_.reset();
  }

  /// The first level of unstable steps that still matter.
  std::optional<Instant> unstable() const { return unstable_; }

 private:
  std::array<double, 4> changes_{};
  std::size_t wild_steps_ = 0;
  double wild_size_ = 0;
  std::optional<Instant> unstable_;
};

}  // namespace modejump
