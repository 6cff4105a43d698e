// What every method offers: the state at an instant.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "solvers/problem/probe_series.hpp"
#include "solvers/problem/snapshot.hpp"

namespace modejump {

/// Long work calls this often with the level that it has reached, from the calling thread and
/// outside parallel regions. It may throw to stop the work, after which the solver is of no further
/// use.
using Progress = std::function<void(Level reached)>;

/// Of a solver that picks its own steps.
struct StepCounts {
  Index taken = 0;
  Index implicit = 0;  ///< of those taken
  Index rejected = 0;
  Index stages = 0;  ///< trips from the modes to the points and back
  double time = 0;   ///< that the steps have reached
};

/// How a solver got its answers so far.
struct SolverReport {
  std::string route;                     ///< a few words for the summary, which the Route gives
  std::string linear_solver;             ///< the one in use, which may not be the one planned
  bool live_modes = false;               ///< whether a snapshot was built from few modes
  Index solves = 0;                      ///< linear solves
  std::optional<double> error_estimate;  ///< relative to the solution, where the method has one
  double peak = 0;  ///< the largest coordinate at the latest level, from a method that steps
  std::optional<Instant> ringing;  ///< the first snapshot in which Crank-Nicolson visibly rings
  /// In a steady problem, the pieces of the body that touch no leak while others do, or that are
  /// several. Each has a mean of 0.
  Index sealed_pieces = 0;
  std::optional<Instant> unstable;  ///< the first level at which explicit terms visibly are
  std::optional<StepCounts> steps;
};

/// Of the rates at which modes decay: the eigenvalues of the operator over the capacity.
struct SpectrumBounds {
  double lowest = 0;
  double highest = 0;
  /// The condition number of the matrix that a step or a steady solve factorises, null modes aside.
  double condition = 1;
  bool singular = false;  ///< whether that matrix has null modes
};

/// Ringing is visible when it exceeds this fraction of the snapshot's largest magnitude.
constexpr double visible_ringing = 0.01;

/// Construction does the set-up. All calls are collective.
class Solver {
 public:
  virtual ~Solver() = default;

  /// Whether instants may come in any order, each at about the same cost. Otherwise no instant may
  /// be earlier than the one before it, over `snapshot` and `probe` together.
  virtual bool jumps() const = 0;
  /// A solver that picks its own steps takes them until it is past `after`, and never past `limit`.
  /// It returns the end of the last, within which instants may then come in any order.
  virtual Instant step_beyond(Instant /*after*/, Instant limit) { return limit; }
  /// Writes u at every point of the grid's slab. A steady problem has the one instant {0, 0}.
  virtual Statistics snapshot(Instant instant, std::span<double> values) = 0;
  /// Writes one value for each of the problem's probes.
  virtual void probe(Instant instant, std::span<double> values) = 0;
  /// When a probe first reaches a value after the start, up to `last`. A solver that jumps searches
  /// for that; any other is watched as it goes.
  virtual Crossing first_crossing(int /*probe*/, Threshold /*threshold*/, Instant /*last*/) {
    return {.abandoned = Instant{}};
  }
  virtual SolverReport report() const = 0;
};

/// P(A)^-1, or the matrix that takes level 0 to a later level. Rows and columns count the unknowns
/// from 0, x fastest. The problem's data play no part.
class Inverse {
 public:
  virtual ~Inverse() = default;

  virtual Index size() const = 0;
  virtual double entry(Index row, Index column) = 0;
  virtual void column(Index column, std::span<double> values) = 0;
};

}  // namespace modejump
