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

struct MatrixSum {
  std::vector<MatrixTerm> terms;
  Vector constant;  ///< is added to them, unless it is empty
  /// How small an answer may be beside the largest of these, where they cancel by design.
  double answer_share = 1;
};

class MatrixFunction {
 public:
  /// The tolerance is relative to the answer, or to `least_share` of the most that a vector as long
  /// as v could give, if that is more. The resolvent must outlive this.
  MatrixFunction(Resolvent& resolvent, MatrixSum sum, double least_share = 0);

  /// Converges at all these instants together, so that an iterative solver may loosen as their
  /// errors fall. Any other instant can still be asked for.
  void prepare(std::span<const Instant> instants);

  // These two throw RunError if the answer overflows or cannot be found to the tolerance.
  /// The state lasts until the resolvent's next use. `points` is room to work in, or empty.
  const Vector& state(Instant instant, std::span<double> points = {});
  /// Writes each probe's sum over its taps, without building the state. The tolerance is relative
  /// to the largest term.
  void tap_sums(Instant instant, std::span<double> sums);

  double constant_tap(int probe) const { return constant_taps_[probe]; }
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
    double inexactness = 0;  ///< the part of one term's `rounding` that is due to loose solves
  };

  bool has_many_terms() const { return std::ssize(projections_) >= many_terms; }
  double largest_term() const;
  /// Whether a mode below the least Ritz value, if there is one, could outweigh the answer.
  bool may_hide_slow_mode(const Projection& projection) const;
  void find_lowest_eigenvalue(const Projection& projection, Instant instant);
  /// Evaluates every term again if it has to look for such a mode.
  void check_for_slow_mode(const Projection& projection, Instant instant);
  void evaluate(Instant instant);
  /// What the term's next solve needs.
  double accuracy_for(const Projection& projection) const;
  Errors errors_of(const Projection& projection) const;
  /// Extends `worst`, and where solves can be shared, each term that takes much of the allowance.
  bool extend(Projection& worst, double allowance);
  /// With solves that never loosen.
  bool restart(Projection& projection, int attempt);
  bool restart_inexact(double allowance);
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
  Vector constant_;
  double constant_length_;
  double answer_share_;
  std::vector<Projection> projections_;
  /// Each term's largest error at the prepared instants, relative to the answer; 1 without any.
  Vector outstanding_;
  Vector constant_taps_;
  std::optional<double> lowest_eigenvalue_;
  double size_ = 0;  ///< of the last answer
  Vector probe_scales_;
  double error_ = 0;
};

}  // namespace modejump
