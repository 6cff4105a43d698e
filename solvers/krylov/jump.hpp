// A sum of terms f(B) v, to the problem's tolerance, where each f may depend on the instant.
// Every term has its own Krylov space, which grows where the error bound is worst and is kept for
// later instants.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "solvers/krylov/worst_case.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {

/// The answer is too small, beside the data that it comes from, for double precision.
class LostInRounding : public RunError {
 public:
  using RunError::RunError;
};

class Jump {
 public:
  /// f at fixed eigenvalues, for any instant.
  using Response = std::function<Vector(Instant)>;

  struct Term {
    Vector start;                                 ///< v
    std::function<Response(Vector)> response_at;  ///< takes the eigenvalues
    bool forcing = false;  ///< whether f falls like 1 / x, as the response to a right side does
    const Load* load = nullptr;  ///< one of those that v stands for, if any
  };

  /// The tolerance is relative to the answer, or to `least_share` of the most that a vector as long
  /// as v could give, if that is more. The operator must outlive this.
  Jump(Operator& op, std::vector<Term> terms, double least_share = 0);

  /// These throw RunError if the answer overflows or cannot be found to the tolerance.
  Vector state(Instant instant);
  /// Writes each probe's sum over its taps, without building the state. The tolerance is relative
  /// to the largest term.
  void tap_sums(Instant instant, std::span<double> sums);
  /// The last answer with each coefficient c of a y_j replaced by `filter(term, theta_j, c, v's)`.
  Vector filtered(const std::function<double(const Term&, double, double, double)>& filter) const;
  /// The largest estimate so far, relative to its answer.
  double error() const { return error_; }

 private:
  struct Part {
    Term term;
    std::unique_ptr<RitzSpace> space;
    std::optional<double> smoothing;  ///< the space starts from (B - this pole)^-1 v
    std::optional<WorstCase> worst_case;
    Response response;
    Assessment assessment;
    Index sharp_size = 0;  ///< of the space when `sharpen` last turned it
  };
  struct Outcome {
    double error = 0;  ///< relative
    double noise = 0;  ///< likewise; it is reported, but not held against the tolerance
    bool rounding_dominates = false;
  };

  void restart(Part& part, std::optional<double> smoothing);
  void assess(Part& part, Instant instant) const;
  double pole_for(double eigenvalue, Instant instant);
  /// Takes one solve for `part`; returns false if there is no room for more.
  bool improve(Part& part, Instant instant);
  /// Whether the space was built for much earlier instants.
  bool outdated(const Part& part, Instant instant);
  /// Turns the bases whose rounding matters beside `allowance`; returns whether there were any.
  bool sharpen(double allowance, Instant instant);
  double largest_term() const;
  Outcome attempt(Instant instant, std::optional<double> size);
  /// Without a size, the largest term stands for it.
  void converge(Instant instant, std::optional<double> size);

  Operator& operator_;
  double least_share_;
  std::vector<Part> parts_;
  LowEnd low_end_;
  std::optional<RitzSpace> scout_;  ///< finds the low end, once a solution has decayed far
  double error_ = 0;
};

}  // namespace modejump
