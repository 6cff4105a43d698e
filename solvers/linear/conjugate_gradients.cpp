// Conjugate gradients, preconditioned by relaxed modified incomplete Cholesky without fill.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "solvers/linear/linear_solver.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

[[noreturn]] void throw_indefinite() {
  throw RunError(
      "conjugate gradients need a positive definite matrix, and this one is not; use "
      "the linear solver \"cholesky\", which pivots");
}

/// M ~ U' D^-1 U, where U has the pattern of M's upper triangle and D is its diagonal.
class IncompleteCholesky {
 public:
  explicit IncompleteCholesky(const SparseMatrix& matrix) {
    // Above second order the factorisation can break down, which a heavier diagonal cures.
    for (double boost = 0; !factorise(matrix, boost); boost = 1e-4 + 2 * boost) {
      if (boost > matrix.size()) throw_indefinite();
    }
  }

  void solve(std::span<double> x) const {
    const auto& [starts, columns, values] = upper_;
    for (Index row = 0; row < upper_.size(); ++row) {
      const double value = x[row];
      for (Index k = starts[row] + 1; k < starts[row + 1]; ++k) x[columns[k]] -= values[k] * value;
    }
    for (Index row = upper_.size() - 1; row >= 0; --row) {
      double value = x[row] * values[starts[row]];
      for (Index k = starts[row + 1] - 1; k > starts[row]; --k) value -= values[k] * x[columns[k]];
      x[row] = value;
    }
  }

 private:
  /// Leaves 1 / D on the diagonal and D^-1 U beside it; returns false at a breakdown.
  bool factorise(const SparseMatrix& matrix, double boost) {
    constexpr double relaxation = 0.97;  // how much of the dropped fill goes to the diagonal
    upper_ = {};
    SparseMatrix::Entries entries;
    for (Index row = 0; row < matrix.size(); ++row) {
      for (Index k = matrix.diagonal_position(row); k < matrix.starts[row + 1]; ++k) {
        entries.emplace_back(matrix.columns[k], matrix.values[k]);
      }
      entries[0].second *= 1 + boost;
      upper_.append_row(entries);
    }
    auto& [starts, columns, values] = upper_;
    for (Index row = 0; row < matrix.size(); ++row) {
      const double pivot = values[starts[row]];
      if (!(pivot > 1e-3 * std::abs(matrix.values[matrix.diagonal_position(row)]))) return false;
      for (Index k = starts[row] + 1; k < starts[row + 1]; ++k) {
        const Index below = columns[k];
        Index at = starts[below];
        for (Index j = k; j < starts[row + 1]; ++j) {
          const double update = values[k] / pivot * values[j];
          while (at < starts[below + 1] && columns[at] < columns[j]) ++at;
          if (at < starts[below + 1] && columns[at] == columns[j]) {
            values[at] -= update;
          } else {
            values[starts[below]] -= relaxation * update;
            values[starts[columns[j]]] -= relaxation * update;
          }
        }
        values[k] /= pivot;
      }
      values[starts[row]] = 1 / pivot;
    }
    return true;
  }

  SparseMatrix upper_;
};

class ConjugateGradients : public LinearSolver {
 public:
  ConjugateGradients(SparseMatrix matrix, Poll poll)
      : matrix_(std::move(matrix)),
        preconditioner_(matrix_),
        poll_(std::move(poll)),
        row_scales_(matrix_.size()),
        residual_(matrix_.size()),
        direction_(matrix_.size()),
        work_(matrix_.size()) {
    for (Index i = 0; i < matrix_.size(); ++i) row_scales_[i] = 1 / matrix_.diagonal(i);
  }

  void solve(std::span<const double> right, std::span<double> x) override {
    const double size = largest_magnitude(right);
    if (size < std::numeric_limits<double>::min() || std::isinf(size)) {
      return std::fill(x.begin(), x.end(), std::isinf(size) ? size : 0);
    }
    // Work near 1, so that squares neither overflow nor underflow.
    const double unit = std::ldexp(1.0, std::ilogb(size));
    for (Index i = 0; i < matrix_.size(); ++i) residual_[i] = right[i] / unit;
    const double goal = 4 * std::numeric_limits<double>::epsilon() * residual_size();
    start_from(x);
    iterate(goal, x);
    scale(unit, x);
  }

  std::string name() const override { return "conjugate gradients"; }

 private:
  /// With each row divided by its diagonal, so that a strongly cooled wall hides no other row.
  double residual_size() const {
    const Index size = matrix_.size();
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (Index i = 0; i < size; ++i) {
      const double value = std::abs(residual_[i]) * row_scales_[i];
      largest = largest > value ? largest : value;
    }
    return largest;
  }

  /// Takes the best multiple of the guess: a decaying solution changes size sooner than shape.
  void start_from(std::span<double> x) {
    const double size = largest_magnitude(x);
    if (size < std::numeric_limits<double>::min()) return std::fill(x.begin(), x.end(), 0.0);
    for (double& value : x) value /= size;
    const double multiple = dot(x, residual_) / curvature(x);
    scale(multiple, x);
    add_scaled(-multiple, work_, residual_);
  }

  /// Leaves M direction in `work_`.
  double curvature(std::span<const double> direction) {
    matrix_.multiply(direction, work_);
    const double value = dot(direction, work_);
    if (!(value > 0)) throw_indefinite();
    return value;
  }

  void iterate(double goal, std::span<double> x) {
    const Index limit = std::min<Index>(1000 + 10 * matrix_.size(), 200'000);
    double previous = 0;
    for (Index iteration = 0; residual_size() > goal; ++iteration) {
      if (iteration == limit) {
        throw RunError(
            fmt::format("conjugate gradients did not converge in {} iterations; use the linear "
                        "solver \"cholesky\"",
                        limit));
      }
      poll_();
      work_ = residual_;
      preconditioner_.solve(work_);
      const double energy = dot(residual_, work_);
      if (iteration > 0) add_scaled(energy / previous, direction_, work_);
      std::swap(direction_, work_);
      const double step = energy / curvature(direction_);
      add_scaled(step, direction_, x);
      add_scaled(-step, work_, residual_);
      previous = energy;
    }
  }

  SparseMatrix matrix_;
  IncompleteCholesky preconditioner_;
  Poll poll_;
  Vector row_scales_;
  Vector residual_;
  Vector direction_;
  Vector work_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_conjugate_gradients(SparseMatrix matrix, Poll poll) {
  return std::make_unique<ConjugateGradients>(std::move(matrix), std::move(poll));
}

}  // namespace modejump
