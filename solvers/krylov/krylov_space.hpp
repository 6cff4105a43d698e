// The rational Krylov space of a vector v (Ruhe, 1984): v, and one more vector for each solve with
// B - pole. With the Ritz pairs (theta_j, y_j) of B on it, and v = sum of a_j y_j,
//   f(B) v ~ sum of f(theta_j) a_j y_j   for any function f.
//
// The projected matrix comes from products with B, never from the recurrence, so an inexact solve
// cannot falsify it. B's eigenvalues may span 20 decades and the least matter most: they keep their
// digits as long as the basis keeps smooth and rough vectors apart, which `align` restores.
#pragma once

#include <vector>

#include "solvers/krylov/jacobi.hpp"
#include "solvers/krylov/resolvent.hpp"

namespace modejump {

struct RitzPairs {
  Vector values;      ///< theta_j, rising
  Vector errors;      ///< how far rounding may have moved them
  Vector amplitudes;  ///< a_j
  Rows vectors;       ///< y_j in the basis, less trailing zeros

  /// Adds the sum of coefficients[j] y_j to coordinates in the basis.
  void add_to(std::span<const double> coefficients, std::span<double> coordinates) const;
};

class KrylovSpace {
 public:
  /// `start` is finite and not zero, and has no floating part. The resolvent must outlive this.
  KrylovSpace(Resolvent& resolvent, std::span<const double> start);

  /// Takes one solve, which may stop at this accuracy.
  void extend(double pole, double accuracy);
  /// The same in two halves: the right side to solve for, and what to do with the answer.
  void continuation(double pole, Vector& vector);
  void absorb(double pole, std::span<double> next);
  /// Makes the Ritz vectors the basis, which shrinks their values' errors. It costs k^2 passes.
  void align();
  bool aligned() const { return aligned_size_ == size(); }
  /// Whether B maps the space into itself, so that the sum above is exact.
  bool invariant() const { return invariant_; }
  Index size() const { return basis_.size(); }
  /// Of each vector after the first.
  const Vector& poles() const { return poles_; }

  /// Those of the space when it had this many vectors.
  const RitzPairs& ritz_pairs(Index vectors) const { return history_[vectors - 1]; }
  const RitzPairs& ritz_pairs() const { return history_.back(); }

  /// The error that loose solves leave in this combination of the basis: each one's own, times the
  /// part of the combination that came with it or later (Simoncini and Szyld, Theory of inexact
  /// Krylov subspace methods, 2003).
  double inexactness(std::span<const double> coordinates) const;

  /// x += the basis times `coordinates`
  void add_to(std::span<const double> coordinates, std::span<double> x) const;
  /// The same sum, seen by one of the problem's probes.
  double tap_sum(int probe, std::span<const double> coordinates);

 private:
  /// What is new in a vector; 0 if nothing is.
  struct Remainder {
    double length = 0;
    double share = 0;  ///< of the vector's
    Vector known;      ///< the rest, in the basis
  };
  /// A vector as it was made: the remainder of `answer`, which is (B - pole)^-1 `right`.
  struct Arrival {
    Vector coordinates;  ///< in the basis, which `align` turns
    double error = 0;    ///< if its solve was loose
    Vector right;        ///< these two in terms of the arrivals
    Vector answer;
  };

  /// In terms of the arrivals.
  Vector best_continuation(double pole) const;
  Remainder orthogonalise(std::span<double> next) const;
  /// `error` is relative to the remainder, and 0 after a solve at full accuracy.
  void append(double pole, std::span<const double> next, const Remainder& remainder, double error);
  /// Products of B times one basis vector with those up to it.
  Vector projected_column(Index column) const;
  void absorb_last_vector();
  void finish(RitzPairs& pairs, Rows projected) const;

  Resolvent* resolvent_;
  Basis basis_;      ///< orthonormal under W
  Vector diagonal_;  ///< of B in the basis
  Vector start_;     ///< v in the basis
  Vector poles_;
  std::vector<RitzPairs> history_;
  std::vector<Arrival> arrivals_;
  Arrival coming_;  ///< from `continuation`
  Rows tap_sums_;   ///< by probe and basis vector, as far as they were needed
  Index aligned_size_ = 1;
  bool invariant_ = false;
};

}  // namespace modejump
