// The scheme's own solution of du/dt + rate u = s(t), at any instant, without taking its steps.
// A mode with the eigenvalue lambda has rate = P(lambda) / m, and is
//   free_response * initial + (the sum over schedules of forced response * forcing) / m.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solvers/problem/schedule.hpp"
#include "solvers/problem/solver.hpp"
#include "solvers/time/table_walk.hpp"

namespace modejump {

/// From u = 1 with s = 0.
double free_response(const Clock& clock, double rate, Instant instant);

/// From u = 0 under a schedule, for many rates at once.
class ForcedResponse {
 public:
  /// The schedule must outlive this.
  ForcedResponse(const Clock& clock, const Schedule& schedule, std::vector<double> rates,
                 Progress progress = {});

  /// One value per rate, valid until the next call. A table goes on from the latest of a few
  /// remembered instants, so rising instants pass each row once.
  std::span<const double> at(Instant instant);

 private:
  struct State {
    Instant instant;
    std::vector<double> values;
  };

  void advance(State& state, Instant to);

  Clock clock_;
  const Schedule* schedule_;
  std::vector<double> rates_;
  Progress progress_;
  std::optional<TableWalk> walk_;
  std::vector<State> states_;  ///< in rising order
};

/// Whether the cost of a jump grows with the rows passed: a repeating table whose period is not a
/// whole number of steps.
bool walks_every_period(const Schedule& schedule, const Clock& clock);

}  // namespace modejump
