// A case that is set up once, and then gives its solution at any instant, in any order.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "engine/commands/commands.hpp"

namespace modejump {

/// The calls that take an observer throw InputError or RunError, or what the observer throws, and
/// can be made again afterwards.
class PreparedCase {
 public:
  /// The case need not list snapshots.
  PreparedCase(Request request, Observer& observer);
  PreparedCase(const PreparedCase&) = delete;
  PreparedCase& operator=(const PreparedCase&) = delete;
  ~PreparedCase() = default;

  const Case& input() const { return input_; }
  const Route& route() const { return *route_; }
  /// Of a snapshot, the slowest axis first.
  Extents shape() const;
  std::vector<double> coordinates(int axis) const;
  /// So far.
  const std::vector<std::string>& warnings() const { return summary_.warnings; }

  /// With the checks that time.steps and time.times get. A steady case has the one time 0.
  Instant at_step(double step) const;
  Instant at_time(double time) const;

  void snapshot(Instant instant, std::span<double> values, Observer& observer);
  /// By the probe's name, a value for each instant.
  std::map<std::string, std::vector<double>> probe(std::span<const Instant> instants,
                                                   Observer& observer);

 private:
  template <class Work>
  void attempt(Instant last, Observer& observer, Work work);
  Solver& solver_for(Instant instant);

  Request request_;
  Case input_;
  Summary summary_;
  std::optional<Route> route_;
  std::unique_ptr<Solver> solver_;
  Instant reached_;               ///< the latest that the solver was asked for
  Instant last_;                  ///< the latest that this call will ask for
  Observer* observer_ = nullptr;  ///< of this call
  std::pair<bool, bool> doubts_;  ///< of ringing and of accuracy: those already warned of
};

}  // namespace modejump
