// The response to a periodic load is a periodic function, plus transients that are those of a
// constant load. So over many periods it is at most that function's peak plus the transients.
#pragma once

#include <vector>

#include "solvers/time/crossing/mode_sum.hpp"

namespace modejump {

/// Terms that repeat together.
struct PeriodicGroup {
  double period = 0;      ///< a length
  bool on_levels = true;  ///< false for sines of one period that is no whole number of steps
  std::vector<DrivenModes*> terms;
};

/// By rising period. Terms that never repeat are in none.
std::vector<PeriodicGroup> periodic_groups(const Stretch& stretch, std::span<DrivenModes> terms);

struct PeriodicResponse {
  std::vector<Transients> transients;
  double peak = 0;  ///< of the rest
};

/// `find_peak` bounds a sum over the first period of the stretch.
PeriodicResponse split_response(const Stretch& stretch, const PeriodicGroup& group,
                                const std::function<double(ModeSum&)>& find_peak);

}  // namespace modejump
