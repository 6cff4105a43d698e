// The response to a table: one closed form for each row passed, and one geometric sum for all the
// whole periods of a table that repeats.
#pragma once

#include <span>

#include "solvers/problem/schedule.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

/// Takes `values`, one for each rate, from one instant to a later one. Theta does not change
/// between.
void walk_table(const Clock& clock, const TableSchedule& table, std::span<const double> rates,
                Instant from, Instant to, std::span<double> values, const Progress& progress);

}  // namespace modejump
