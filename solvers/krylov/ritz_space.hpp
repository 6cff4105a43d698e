// The rational Krylov space of a vector v: v, and one more vector for each solve with B - pole.
// With the eigenpairs (theta_j, y_j) of B projected on it, and v = sum of a_j y_j,
//   f(B) v ~ sum of f(theta_j) a_j y_j   for any function f.
//
// B's eigenvalues may span 16 decades, and the least matter most. So the projection is diagonalised
// by Jacobi's rotations: in a basis that keeps smooth and rough vectors apart, they find every
// theta_j to its own relative accuracy.
#pragma once

#include <vector>

#include "solvers/krylov/operator.hpp"

namespace modejump {

class RitzSpace {
 public:
  /// `start` is finite and not zero. The operator must outlive this.
  RitzSpace(Operator& op, Vector start);

  /// Takes one solve.
  void extend(double pole);
  /// Makes the y_j the basis, which shrinks `value_errors`. It costs k^2 passes over the grid.
  void turn_basis();
  /// Whether B maps the space into itself, so that the sum above is exact.
  bool complete() const { return complete_; }
  Index size() const { return std::ssize(basis_); }

  /// theta_j, rising.
  const Vector& values() const { return values_; }
  /// How far rounding may have moved each of them.
  const Vector& value_errors() const { return value_errors_; }
  /// a_j
  const Vector& amplitudes() const { return amplitudes_; }
  /// B y_j - theta_j y_j is this times one vector, the same for all j.
  const Vector& residuals() const { return residuals_; }
  /// One for each solve.
  const Vector& poles() const { return poles_; }

  /// x += sum of coefficients[j] y_j
  void add_to(const Vector& coefficients, std::span<double> x) const;
  /// The same sum, seen by one of the problem's probes.
  double tap_sum(const Vector& coefficients, Index probe);

 private:
  using Matrix = std::vector<Vector>;

  /// The products of W x with the basis vectors.
  Vector project(Vector x) const;
  void add_basis(const Vector& coordinates, std::span<double> x) const;
  Vector in_basis(const Vector& coefficients) const;
  /// Products of B times one basis vector with them all.
  Vector projected_column(Index column) const;
  /// Takes in the last basis vector, whose `projected_column` this is.
  void absorb(const Vector& column);
  void diagonalise(Matrix projected);
  /// The most that mixing smooth and rough vectors inflates the error of a theta_j.
  double mixing() const;

  Operator* operator_;
  Matrix basis_;     ///< orthonormal under W
  Vector diagonal_;  ///< of B in the basis
  Vector start_;     ///< v in the basis
  Vector basis_residuals_{1};
  Matrix ritz_;      ///< each y_j in the basis
  Matrix tap_sums_;  ///< by probe and basis vector, as far as they were needed
  Vector poles_;
  Vector values_;
  Vector value_errors_;
  Vector amplitudes_;
  Vector residuals_;
  bool complete_ = false;
};

/// The Euclidean length, without overflow or underflow. Infinite if a value is not finite.
double length(std::span<const double> x);
/// The same under the model's weights.
double length(const Model& model, Vector x);

}  // namespace modejump
