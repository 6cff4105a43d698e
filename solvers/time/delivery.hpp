// A scheme sees a schedule only at its levels. This is how much of the load that delivers.
#pragma once

#include "solvers/problem/schedule.hpp"

namespace modejump {

/// Integrals of a schedule from the start of a run.
struct Delivery {
  double until = 0;    ///< the end of the run, or of as many periods as tell the same
  double sampled = 0;  ///< as the scheme takes it
  double exact = 0;
  double gross = 0;  ///< about that of its magnitude
};

/// The clock has levels, and the schedule is not constant.
Delivery delivery_of(const Schedule& schedule, const Clock& clock, Level last);

}  // namespace modejump
