#include "solvers/stepped/stepped.hpp"

#include <algorithm>
#include <utility>

#include "solvers/discrete/shifted_system.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/stepped/time_loop.hpp"

namespace modejump {
namespace {

/// The points within `degree` steps of one point: the entries in a row of P(A).
double row_entries(int rank, int degree) {
  double entries = 0;
  double term = 1;
  for (int k = 0; k <= std::min(rank, degree); ++k) {
    entries += term;
    term *= 2.0 * (rank - k) * (degree - k) / ((k + 1) * (k + 1));
  }
  return entries;
}

}  // namespace

LinearSolverKind default_linear_solver(const Problem& problem) {
  constexpr double largest_factor = 2.5e8;  // entries: 2 GB
  const bool fits = problem.grid.rank() == 1 ||
                    factor_entries(problem.grid, problem.polynomial.degree()) <= largest_factor;
  return fits ? LinearSolverKind::cholesky : LinearSolverKind::conjugate_gradients;
}

void require_steps(const Problem& problem) {
  if (problem.clock && !problem.clock->has_levels()) {
    throw InputError("time.scheme",
                     "\"exact\" has no steps to take; use --method modal, or choose "
                     "\"backward-euler\" or \"crank-nicolson\" with a time.dt");
  }
}

std::unique_ptr<Solver> make_stepped_solver(const Problem& problem, LinearSolverKind linear_solver,
                                            Progress progress) {
  require_steps(problem);
  const auto assembly = std::make_shared<const Assembly>(problem);
  const auto make_system = [=](double shift, double factor, const Poll& poll) {
    return make_shifted_system(*assembly, shift, factor, linear_solver, poll);
  };
  return make_time_loop(assembly, make_system, std::move(progress));
}

double stepped_memory(const Problem& problem, LinearSolverKind linear_solver) {
  const int rank = problem.grid.rank();
  const int degree = problem.polynomial.degree();
  const auto size = static_cast<double>(problem.grid.points().size());
  // In words of 8 bytes. An entry takes two, and a matrix is held twice while it grows or is
  // copied.
  const double matrices = 4 * (row_entries(rank, 1) + std::min(size, row_entries(rank, degree)));
  const double vectors = 16.0 + problem.loads().size();
  const bool factorises = linear_solver == LinearSolverKind::cholesky &&
                          (!problem.clock || problem.clock->theta(0) > 0);
  return 8 * (size * (matrices + vectors) +
              (factorises ? 2 * factor_entries(problem.grid, degree) : 0));
}

}  // namespace modejump
