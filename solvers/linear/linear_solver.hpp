// Solvers for M x = r with one matrix M and many right sides.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "solvers/linear/sparse_matrix.hpp"
#include "solvers/problem/grid.hpp"

namespace modejump {

/// Called often during long work, which it may stop by throwing.
using Poll = std::function<void()>;

enum class LinearSolverKind { cholesky, conjugate_gradients, multigrid };

class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  /// On entry `x` is a finite guess. It must not overlap `right`.
  virtual void solve(std::span<const double> right, std::span<double> x) = 0;
  /// Like `solve`, for a caller that can accept this error relative to the largest |x|.
  virtual void approximate(std::span<const double> right, std::span<double> x,
                           double /*accuracy*/) {
    solve(right, x);
  }
  /// Replaces each right side by its solution.
  virtual void solve_each(std::span<Vector> vectors) {
    for (Vector& x : vectors) {
      const Vector right = std::exchange(x, Vector(x.size()));
      solve(right, x);
    }
  }
  /// Whether that is much faster than solving one by one.
  virtual bool solves_together() const { return false; }
  virtual std::string name() const = 0;
  /// Whether it iterates until its own measure of the error is small, and so needs no refinement.
  virtual bool measures_error() const { return false; }
  /// Of the last solve, relative to its answer, if the solver measures it.
  virtual std::optional<double> error() const { return std::nullopt; }
};

/// For a symmetric matrix: Cholesky, or LU with pivoting if it is indefinite. Throws InputError if
/// it is singular to rounding.
std::unique_ptr<LinearSolver> factorise(SparseMatrix matrix);
/// The same for one of several matrices with one pattern. The first finds their `order` of
/// elimination, which is empty until then.
std::unique_ptr<LinearSolver> factorise(SparseMatrix matrix, std::vector<Index>& order,
                                        const Poll& poll);

/// Solves throw RunError if they find the matrix indefinite or do not converge. They call `poll` at
/// every iteration.
std::unique_ptr<LinearSolver> make_conjugate_gradients(SparseMatrix matrix, Poll poll);

/// An estimate of the entries in the Cholesky factor of a polynomial of this degree in A.
double factor_entries(const Grid& grid, int degree);

}  // namespace modejump
