// One term f(B) v, where f may depend on the instant, projected on the Krylov space of v.
//
// Its error is measured: it is the change that the last few solves with each of the instant's poles
// have made. The space is kept, so a nearby instant costs no solve and no work on the grid.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "solvers/krylov/krylov_space.hpp"

namespace modejump {

struct MatrixTerm {
  /// f at fixed eigenvalues, for any instant.
  using Response = std::function<Vector(Instant)>;

  Vector vector;                                ///< v
  std::function<Response(Vector)> response_at;  ///< takes the eigenvalues
  /// Takes the least Ritz value too. The first pole is the nearest to the slow modes.
  std::function<Vector(Instant, double slowest)> poles;
  bool forcing = false;  ///< whether f falls like 1 / x, as the response to a right side does
  const Schedule* schedule = nullptr;  ///< of a load
};

/// All lengths are under the model's weights.
struct Approximation {
  Vector coefficients;  ///< f(theta_j) a_j
  Vector coordinates;   ///< their sum in the basis
  Vector change;        ///< of that, over the last solves
  double floating = 0;  ///< f on floating pieces
  double size = 0;
  double truncation = 0;  ///< the length of `change`; infinite if there were too few solves to tell
  double peak = 0;        ///< the largest |f| at a Ritz value
  double at_bound = 0;    ///< |f| where the spectrum may begin
  double drift = 0;       ///< the error due to those of the Ritz values
  double inexactness = 0;  ///< the error due to loose solves
  /// The error in f itself, which the modal jump shares: a schedule that passes through 0 keeps the
  /// rounding error of its peak.
  double noise = 0;
};

class Projection {
 public:
  Projection(Resolvent& resolvent, MatrixTerm term);

  const MatrixTerm& term() const { return term_; }
  /// Null if v is constant on floating pieces and zero elsewhere.
  const KrylovSpace* space() const { return space_.get(); }
  /// Of the vector that the space starts from.
  double start_length() const { return start_length_; }
  const Approximation& approximation() const { return approximation_; }

  /// Approximates the terms at `instant`, with no eigenvalue taken to lie below `lowest`.
  static void evaluate(std::span<Projection> all, Instant instant, double lowest);
  /// Each does what it says and evaluates again, or returns false if it can do nothing more.
  bool extend(double accuracy);
  bool align();
  /// Builds the space anew. That of a right side starts from a solve with one of the instant's
  /// poles, because wall data are far rougher than their response, which would drown in their
  /// rounding errors; `attempt` counts from 0 and picks the pole.
  bool restart(int attempt);

  /// These share the solves of several terms. The first starts the spaces of right sides that have
  /// none.
  static void start_together(std::span<Projection> all, Instant instant);
  static void extend_together(std::span<Projection* const> group, double pole);
  bool can_extend() const;
  /// Of the instant's poles, the one that has waited longest.
  double next_pole() const;
  bool needs(double pole) const;

  void add_state(std::span<double> x) const;
  void add_change(std::span<double> x) const;
  /// The state with each coefficient c of a y_j replaced by `filter(theta_j, c, v's own)`.
  void add_filtered(const std::function<double(double, double, double)>& filter,
                    std::span<double> x) const;
  /// A probe's sum over its taps, and the change in that.
  std::pair<double, double> tap_sum(int probe);
  /// That sum at any instant for which the space has converged.
  SeriesTerm series(int probe);

 private:
  /// Returns whether the term has yet to be approximated there.
  bool move_to(Instant instant, double lowest);
  /// From v, or with `smoothing` from its solve with that pole.
  void start(std::optional<double> smoothing, std::span<double> vector);
  /// The size of the space before the last few solves with each of the instant's poles.
  std::optional<Index> earlier_size() const;
  /// The next two, of which only the second may run beside other terms'.
  void approximate();
  void choose_poles();
  void sum_modes();
  /// Of y_j in v, rather than in the vector that the space starts from.
  double own_amplitude(Index j) const;

  Resolvent* resolvent_;
  MatrixTerm term_;
  Vector floating_part_;  ///< of v, which `term_` then lacks; empty if zero
  double floating_length_ = 0;
  Vector floating_taps_;
  bool has_rest_ = false;
  std::unique_ptr<KrylovSpace> space_;
  std::optional<double> smoothing_;  ///< the space starts from (B - this pole)^-1 v
  double start_length_ = 0;
  Instant instant_;
  double lowest_ = 0;
  Vector poles_;
  Vector rates_;  ///< at which `response_` gives f
  MatrixTerm::Response response_;
  Approximation approximation_;
};

}  // namespace modejump
