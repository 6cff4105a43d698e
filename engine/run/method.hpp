// Picks the solver that a method stands for, and times everything that it does.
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
  /// Chooses, but sets nothing up. Throws InputError if the method cannot take the problem on
  /// this many ranks.
  Method(const Problem& problem, MethodKind kind, std::optional<LinearSolverKind> linear_solver,
         int ranks);

  const char* name() const { return kind_ == MethodKind::modal ? "modal" : "stepped"; }
  std::string planned_route() const;
  /// The bytes that the solver holds on one rank.
  double memory() const;
  /// Whether time goes into levels rather than into snapshots.
  bool takes_every_level() const;

  void set_up(Progress progress);
  bool jumps() const { return solver_->jumps(); }
  void probe(Instant instant, std::span<double> values);
  Statistics snapshot(Instant instant, std::span<double> values);
  /// Closes the account of one snapshot.
  void next_snapshot();
  SolverReport report() const;

  /// All the solver's time so far, a call that is under way included.
  double seconds() const { return spent_ + (running_ ? running_->seconds() : 0); }
  /// What the latest snapshot costs from the initial state, set-up included.
  double seconds_to_reach() const;
  const MethodTimings& timings() const { return timings_; }

 private:
  template <class Work>
  double timed(Work work);

  const Problem* problem_;
  MethodKind kind_;
  LinearSolverKind linear_solver_;
  int ranks_;
  std::unique_ptr<Solver> solver_;
  MethodTimings timings_;
  std::optional<Stopwatch> running_;
  double spent_ = 0;
  double since_snapshot_ = 0;
  double last_snapshot_ = 0;
};

}  // namespace modejump
