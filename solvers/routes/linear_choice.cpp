#include "solvers/routes/linear_choice.hpp"

#include "solvers/discrete/multigrid_system.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {

LinearSolverKind choose_linear_solver(const Problem& problem, LinearWork work,
                                      std::optional<LinearSolverKind> wanted) {
  if (wanted == LinearSolverKind::multigrid && !suits_multigrid(problem)) {
    throw InputError("equation",
                     "multigrid takes only diffusion and losses, on up to three axes; choose "
                     "another linear solver");
  }
  if (wanted) return *wanted;
  if (problem.grid.rank() == 1) return LinearSolverKind::cholesky;
  const double entries = factor_entries(problem.grid, problem.polynomial.degree());
  const auto points = static_cast<double>(problem.grid.points().size());
  constexpr double most_entries = 2.5e8;  // 2 GB
  const bool fits = work.systems * entries <= most_entries;
  if (!suits_multigrid(problem)) {
    return fits ? LinearSolverKind::cholesky : LinearSolverKind::conjugate_gradients;
  }

  // In seconds, roughly. A factorisation is exact, so it also gets what it can do in a moment.
  const double factorising = 50e-9 * entries * work.systems;
  const double direct =
      factorising + 1.7e-9 * entries * work.solves / std::max(1.0, work.together / 4);
  const double iterative = points * (150e-9 + 330e-9 * work.solves);
  const bool factorise = fits && (factorising < 0.25 || direct < iterative);
  return factorise ? LinearSolverKind::cholesky : LinearSolverKind::multigrid;
}

}  // namespace modejump
