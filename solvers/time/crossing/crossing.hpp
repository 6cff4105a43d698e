// The first instant at which a probe reaches a value. The search strides over every interval on
// which a bound rules that out, so it misses no peak, however brief, and passes many periods of a
// load at once.
#pragma once

#include "solvers/problem/probe_series.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

/// After `from`, and up to `to`. Under the exact scheme it is found to rounding.
Crossing find_crossing(const Clock& clock, const ProbeSeries& series, Threshold threshold,
                       Instant from, Instant to, const Progress& progress);

}  // namespace modejump
