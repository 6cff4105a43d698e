// How much a nonlinear equation amplifies rounding, which no bound can tell: a twin of the case is
// driven by noise of that size, and its distance measured.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "io/output/records.hpp"
#include "solvers/routes/route.hpp"

namespace modejump {

class Sensitivity {
 public:
  /// `condition` is that of a step's matrix.
  Sensitivity(const Problem& problem, double condition);
  Sensitivity(const Sensitivity&) = delete;
  Sensitivity& operator=(const Sensitivity&) = delete;
  ~Sensitivity() = default;

  /// Takes the largest |u| at the start and at each snapshot, in order.
  void note(Instant instant, double size);
  /// How far rounding may have moved `u`, which is the latest snapshot. `samples` lead up to it.
  double at(Instant instant, std::span<const double> u, std::span<const ProbeSample> samples,
            const Poll& poll);
  /// The same for a probe, at any sample so far.
  double of_probe(std::size_t probe) const { return probes_[probe]; }

 private:
  Problem twin_;
  std::map<double, double> sizes_;  ///< by time
  std::unique_ptr<Solver> solver_;
  std::vector<double> probes_;
  Poll poll_;
  bool overflowed_ = false;
};

}  // namespace modejump
