#include "solvers/discrete/shifted_system.hpp"

#include <cmath>
#include <utility>

#include "solvers/discrete/assembly.hpp"
#include "solvers/linear/flush_subnormals.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/threads.hpp"

namespace modejump {
namespace {

class ShiftedSystem : public LinearSolver {
 public:
  ShiftedSystem(const Network& network, double shift, double factor, LinearSolverKind kind,
                Poll poll);

  void solve(std::span<const double> right, std::span<double> x) override;
  void solve_each(std::span<Vector> vectors) override;
  bool solves_together() const override { return solver_->solves_together(); }
  std::string name() const override { return solver_->name(); }

 private:
  /// The heat that a point loses when its piece is 1 throughout; its mass if the piece loses none.
  double anchor(Index i, Index piece) const {
    return undetermined(piece)
               ? lattice_.masses[i]
               : mass_factor_ * lattice_.masses[i] + leak_factor_ * lattice_.leaks[i];
  }
  bool undetermined(Index piece) const { return mass_factor_ == 0 && pieces_[piece].leak == 0; }
  /// For each loose piece, the sum of x times the anchors.
  Vector anchored_sums(std::span<const double> x) const;
  void solve_rows(std::span<const double> heat, std::span<double> x);
  /// Takes from each loose piece the heat that its level accounts for, and returns the levels.
  Vector take_levels(std::span<double> heat) const;
  void restore_levels(const Vector& levels, std::span<double> x) const;

  const Lattice& lattice_;
  const Pieces& pieces_;
  double mass_factor_;
  double leak_factor_;
  std::vector<Index> points_;  ///< of the matrix's rows
  std::unique_ptr<LinearSolver> solver_;
  Vector anchors_;  ///< the total of each loose piece
  /// The solver's answer on a loose piece is off by a multiple of this: a constant, or the response
  /// to a spring that makes a nearly singular matrix regular.
  Vector correction_;
  Vector correction_sums_;
  Vector heat_;
  Vector row_heat_;
  Vector row_x_;
};

ShiftedSystem::ShiftedSystem(const Network& network, double shift, double factor,
                             LinearSolverKind kind, Poll poll)
    : lattice_(network.lattice()),
      pieces_(network.pieces()),
      mass_factor_(shift + factor * network.polynomial().coefficient(0)),
      leak_factor_(factor * network.polynomial().coefficient(1)),
      heat_(network.size()) {
  Assembly assembly(network, shift, factor);
  SparseMatrix& matrix = assembly.matrix;
  if (std::isinf(largest_magnitude(matrix.values))) {
    throw InputError("equation", "the matrix overflows double precision; use other units");
  }
  correction_.assign(pieces_.count() > 0 ? network.size() : 0, 1.0);
  anchors_ = anchored_sums(correction_);
  const Vector stiffness =
      pieces_.sums([&](Index i) { return matrix.absolute_row_sum(assembly.row_of(i)); });
  std::vector<bool> pulled(pieces_.count());
  for (Index p = 0; p < pieces_.count(); ++p) {
    if (!undetermined(p) && std::abs(anchors_[p]) > 1e-9 * stiffness[p]) continue;
    const Index row = assembly.row_of(pieces_[p].point);
    const double spring = stiffness[p] == 0 ? 1 : matrix.absolute_row_sum(row);
    matrix.diagonal(row) += spring;
    pulled[p] = !undetermined(p);
    if (pulled[p]) heat_[pieces_[p].point] = spring;
  }
  points_ = std::move(assembly.points);
  solver_ = kind == LinearSolverKind::cholesky
                ? factorise(std::move(matrix), network.elimination_order(), poll)
                : make_conjugate_gradients(std::move(matrix), std::move(poll));
  if (largest_magnitude(heat_) > 0) {
    solve_rows(heat_, correction_);
    pieces_.for_each_point([&](Index i, Index p) {
      if (!pulled[p]) correction_[i] = 1;
    });
  }
  correction_sums_ = anchored_sums(correction_);
}

Vector ShiftedSystem::anchored_sums(std::span<const double> x) const {
  std::vector<long double> sums(pieces_.count());
  pieces_.for_each_point([&](Index i, Index p) { sums[p] += anchor(i, p) * x[i]; });
  return {sums.begin(), sums.end()};
}

void ShiftedSystem::solve_rows(std::span<const double> heat, std::span<double> x) {
  if (points_.size() == x.size()) return solver_->solve(heat, x);
  row_heat_.resize(points_.size());
  row_x_.resize(points_.size());
  for (std::size_t row = 0; row < points_.size(); ++row) {
    row_heat_[row] = heat[points_[row]];
    row_x_[row] = x[points_[row]];
  }
  solver_->solve(row_heat_, row_x_);
  for (std::size_t row = 0; row < points_.size(); ++row) x[points_[row]] = row_x_[row];
}

Vector ShiftedSystem::take_levels(std::span<double> heat) const {
  Vector levels = pieces_.sums([&](Index i) { return heat[i]; });
  for (Index p = 0; p < pieces_.count(); ++p) levels[p] /= anchors_[p];
  pieces_.for_each_point([&](Index i, Index p) { heat[i] -= levels[p] * anchor(i, p); });
  return levels;
}

void ShiftedSystem::restore_levels(const Vector& levels, std::span<double> x) const {
  const Vector excess = anchored_sums(x);
  pieces_.for_each_point([&](Index i, Index p) {
    x[i] -= excess[p] / correction_sums_[p] * correction_[i];
    if (!undetermined(p)) x[i] += levels[p];
  });
}

void ShiftedSystem::solve(std::span<const double> right, std::span<double> x) {
  [[maybe_unused]] const FlushSubnormals flush;
  for (Index i = 0; i < lattice_.size(); ++i) heat_[i] = lattice_.masses[i] * right[i];
  const Vector levels = take_levels(heat_);
  Vector guessed(levels.size());
  for (Index p = 0; p < pieces_.count(); ++p) guessed[p] = x[pieces_[p].point];
  pieces_.for_each_point([&](Index i, Index p) { x[i] -= guessed[p]; });
  solve_rows(heat_, x);
  restore_levels(levels, x);
}

void ShiftedSystem::solve_each(std::span<Vector> vectors) {
  const Index rows = std::ssize(points_);
  const bool threaded = rows >= parallel_threshold;
  std::vector<Vector> levels(vectors.size());
  // No row lies beyond its point, so they can move within one vector.
  for_each_index(std::ssize(vectors), threaded, [&](Index v) {
    Vector& x = vectors[v];
    for (Index i = 0; i < lattice_.size(); ++i) x[i] *= lattice_.masses[i];
    levels[v] = take_levels(x);
    for (Index row = 0; row < rows; ++row) x[row] = x[points_[row]];
    x.resize(rows);
  });
  solver_->solve_each(vectors);
  for_each_index(std::ssize(vectors), threaded, [&](Index v) {
    Vector& x = vectors[v];
    x.resize(lattice_.size());
    for (Index row = rows - 1; row >= 0 && points_[row] != row; --row) {
      x[points_[row]] = std::exchange(x[row], 0);
    }
    restore_levels(levels[v], x);
  });
}

}  // namespace

std::unique_ptr<LinearSolver> make_shifted_system(const Network& network, double shift,
                                                  double factor, LinearSolverKind kind, Poll poll) {
  return std::make_unique<ShiftedSystem>(network, shift, factor, kind, std::move(poll));
}

SystemMemory shifted_system_memory(const Problem& problem, LinearSolverKind kind) {
  const double field = sizeof(double) * static_cast<double>(problem.grid.points().size());
  if (kind == LinearSolverKind::multigrid) {
    return {.shared = Multigrid::bytes(problem.grid.points(), problem.clock.has_value())};
  }
  const double matrices = Assembly::memory(problem);
  if (kind != LinearSolverKind::cholesky) return {10 * field + matrices, matrices};
  return {20 * field + 8.5 * factor_entries(problem.grid, problem.polynomial.degree()), matrices};
}

}  // namespace modejump
