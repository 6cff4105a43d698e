// A route's solver, with a clock on everything that it does.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine/request.hpp"
#include "engine/run/stopwatch.hpp"
#include "io/output/result_file.hpp"

namespace modejump {

class Method {
 public:
  /// Sets nothing up yet. `sampling` is the seconds that the route's body took, which count as
  /// set-up.
  explicit Method(Route route, double sampling = 0);

  const char* name() const { return route_.method() == MethodKind::modal ? "modal" : "stepped"; }
  const Route& route() const { return route_; }

  void set_up(Progress progress);
  bool jumps() const { return solver_->jumps(); }
  Instant step_beyond(Instant after, Instant limit);
  void probe(Instant instant, std::span<double> values);
  Crossing first_crossing(int probe, Threshold threshold, Instant last);
  Statistics snapshot(Instant instant, std::span<double> values);
  /// Closes the account of one snapshot.
  void next_snapshot();
  SolverReport report() const;
  /// The report's, cheaply enough for every level.
  double peak() const { return solver_ ? solver_->report().peak : 0; }

  /// All the solver's time so far, a call that is under way included.
  double seconds() const { return spent_ + (running_ ? running_->seconds() : 0); }
  /// What the latest snapshot costs from the initial state, set-up included.
  double seconds_to_reach() const;
  const MethodTimings& timings() const { return timings_; }

 private:
  template <class Work>
  double timed(Work work);

  Route route_;
  std::unique_ptr<Solver> solver_;
  MethodTimings timings_;
  std::optional<Stopwatch> running_;
  double spent_;
  double since_snapshot_ = 0;
  double last_snapshot_ = 0;
};

}  // namespace modejump
