#include "solvers/discrete/shifted_system.hpp"

#include <cmath>
#include <utility>

#include "solvers/problem/errors.hpp"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace modejump {
namespace {

/// Triangular solves spread ever smaller values, and x86 takes a hundred cycles for each subnormal.
class FlushSubnormals {
#ifdef __SSE2__
 public:
  FlushSubnormals() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals() { _MM_SET_FLUSH_ZERO_MODE(saved_); }

 private:
  unsigned saved_ = _MM_GET_FLUSH_ZERO_MODE();
#endif
};

class ShiftedSystem : public LinearSolver {
 public:
  ShiftedSystem(const Assembly& assembly, double shift, double factor, LinearSolverKind kind,
                Poll poll);

  void solve(std::span<const double> right, std::span<double> x) override;
  std::string name() const override { return solver_->name(); }

 private:
  /// Subtracts the mean and returns it.
  double centre(std::span<double> values) const;

  const Assembly& assembly_;
  double constant_rate_;  ///< s
  std::unique_ptr<LinearSolver> solver_;
  /// A nearly singular matrix is made regular by a spring on the first unknown.
  bool pinned_ = false;
  /// On a floating body the solver's answer is off by a multiple of this: a constant, or the
  /// response to the spring.
  Vector correction_;
  Vector right_;
};

ShiftedSystem::ShiftedSystem(const Assembly& assembly, double shift, double factor,
                             LinearSolverKind kind, Poll poll)
    : assembly_(assembly),
      constant_rate_(shift + factor * assembly.problem().polynomial.coefficient(0)) {
  SparseMatrix matrix = assembly.matrix(shift, factor);
  if (std::isinf(largest_magnitude(matrix.values))) {
    throw InputError("equation", "the matrix overflows double precision; use other units");
  }
  const double row_sum = matrix.absolute_row_sum(0);
  pinned_ = assembly.floats() && std::abs(constant_rate_) <= 1e-11 * row_sum;
  const double spring = row_sum == 0 ? 1 : row_sum;
  if (pinned_) matrix.diagonal(0) += spring;
  solver_ = kind == LinearSolverKind::cholesky
                ? factorise(std::move(matrix))
                : make_conjugate_gradients(std::move(matrix), std::move(poll));

  if (assembly.floats()) correction_.assign(assembly.size(), 1.0);
  if (!pinned_ || constant_rate_ == 0) return;
  Vector pull(assembly.size());
  pull[0] = spring;
  solver_->solve(pull, correction_);
}

double ShiftedSystem::centre(std::span<double> values) const {
  const double mean = assembly_.mean(values);
  for (double& value : values) value -= mean;
  return mean;
}

void ShiftedSystem::solve(std::span<const double> right, std::span<double> x) {
  [[maybe_unused]] const FlushSubnormals flush;
  right_.assign(right.begin(), right.end());
  double mean = 0;
  if (assembly_.floats()) {
    const double level = centre(right_);
    if (constant_rate_ != 0) mean = level / constant_rate_;
    centre(x);
    if (pinned_) add_scaled(-x[0], correction_, x);
  }
  assembly_.weigh(right_);
  solver_->solve(right_, x);
  if (!assembly_.floats()) return;
  add_scaled(-assembly_.mean(x) / assembly_.mean(correction_), correction_, x);
  for (double& value : x) value += mean;
}

}  // namespace

std::unique_ptr<LinearSolver> make_shifted_system(const Assembly& assembly, double shift,
                                                  double factor, LinearSolverKind kind, Poll poll) {
  return std::make_unique<ShiftedSystem>(assembly, shift, factor, kind, std::move(poll));
}

}  // namespace modejump
