// A sum of terms f(B) v to the problem's tolerance: it decides which projection to improve, and
// when to stop. Guettel, Rational Krylov approximation of matrix functions, 2013, surveys the
// method.
#pragma once

#include <vector>

#include "solvers/krylov/projection.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {

/// The answer is too small, beside the data that it comes from, for double precision.
class LostInRounding : public RunError {
 public:
  using RunError::RunError;
};

/// So many terms are worth advancing in lockstep.
constexpr Index many_terms = 6;

class MatrixFunction {
 public:
  /// The tolerance is relative to the answer, or to `least_share` of the most that a vector as long
  /// as v could give, if that is more. The resolvent must outlive this.
  MatrixFunction(Resolvent& resolvent, std::vector<MatrixTerm> terms, double least_share = 0);

  /// These throw RunError if the answer overflows or cannot be found to the tolerance.
  Vector state(Instant instant);
  /// Writes each probe's sum over its taps, without building the state. The tolerance is relative
  /// to the largest term.
  void tap_sums(Instant instant, std::span<double> sums);

  /// They hold the last answer.
  std::span<Projection> projections() { return projections_; }
  /// The largest estimate so far, relative to its answer.
  double error() const { return error_; }

 private:
  /// Lengths, of one term or of all.
  struct Errors {
    double truncation = 0;
    double rounding = 0;  ///< what no further solve can remove
    double noise = 0;
  };

  bool has_many_terms() const { return std::ssize(projections_) >= many_terms; }
  double largest_term() const;
  /// Whether a mode below the least Ritz value, if there is one, could outweigh the answer.
  bool may_hide_slow_mode(const Projection& projection) const;
  void find_lowest_eigenvalue(const Projection& projection, Instant instant);
  Errors errors_of(const Projection& projection) const;
  /// Extends `worst`, and where solves can be shared, each term that takes much of the allowance.
  bool extend(Projection& worst, double allowance);
  /// Improves the terms until their truncation is below `share` of the tolerance, or is lost in
  /// their rounding.
  Errors improve(Instant instant, double share);
  /// The same, with restarts; throws if the terms miss the tolerance.
  Errors converge(Instant instant, double share);
  /// Converges until `measure`, which gives the relative change in what is asked for, is small too.
  void converge_in(Instant instant, const std::function<double()>& measure);

  Resolvent& resolvent_;
  double tolerance_;
  double least_share_;
  std::vector<Projection> projections_;
  std::optional<double> lowest_eigenvalue_;
  double size_ = 0;  ///< of the last answer
  Vector probe_scales_;
  double error_ = 0;
};

}  // namespace modejump
