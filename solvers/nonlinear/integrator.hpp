// A method that takes steps of any length and estimates their errors.
#pragma once

#include <memory>

#include "solvers/nonlinear/system.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

struct Step {
  double from = 0;
  double length = 0;
  double to = 0;

  /// Its end is seen from just inside, so that data which jump there still have their old values.
  Instant at(double fraction) const {
    const double hair = 0x1p-48 * std::max(std::abs(from), std::abs(to));
    return {0, std::max(from, std::min(from + fraction * length, to - hair))};
  }
};

/// The error that a step may make.
struct Allowance {
  double tolerance = 0;
  double peak = 0;      ///< the largest |u| so far
  bool waived = false;  ///< for a step that is as short as time can tell
  double floor = 0;     ///< the error of such a step, below which later ones need not go

  /// An error over what is allowed: `share` of the tolerance, for a solution of this size.
  double judge(double error, double size, double share) {
    if (!std::isfinite(error + size)) return HUGE_VAL;
    if (waived) floor = std::max(floor, 2 * error);
    constexpr double underflow = 1e-290;
    return error / (share * tolerance * size + 1e-14 * std::max(peak, size) + floor + underflow);
  }
};

struct Attempt {
  bool accepted = false;
  double size = 0;  ///< the largest |u| in the step, or at its start if it is rejected
  double next = 0;  ///< the length to try next
};

/// All calls are collective.
class Integrator {
 public:
  virtual ~Integrator() = default;

  /// From the end of the last step that was accepted.
  virtual Attempt attempt(const Step& step, Allowance& allowance) = 0;
  /// The coefficients at a fraction of the step just accepted; otherwise, with 1, those from which
  /// the next one starts. The array is free to use, or to take away, until the next call.
  virtual Array& state(double fraction) = 0;
};

constexpr int exponential_fields = 5;
std::unique_ptr<Integrator> make_exponential(SemilinearSystem& system, Array u);

double backward_difference_fields(const Problem& problem);
/// Goes on from the step of this length that `earlier` has just taken.
std::unique_ptr<Integrator> make_backward_differences(SemilinearSystem& system,
                                                      std::unique_ptr<Integrator> earlier,
                                                      double length, Progress progress);

}  // namespace modejump
