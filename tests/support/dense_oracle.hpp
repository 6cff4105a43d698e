// The answer to any small problem from the eigenvectors of its dense matrix, in extended precision.
// It shares no assembly and no formula in time with the solvers. Its cost is cubic in the unknowns,
// and linear in the level unless all data are constant.
#pragma once

#include <optional>
#include <vector>

#include "tests/support/walls.hpp"

namespace modejump::testing {

class DenseOracle : public Solver {
 public:
  using Real = long double;
  using Column = std::vector<Real>;
  using Matrix = std::vector<Column>;

  explicit DenseOracle(const Problem& problem);

  bool jumps() const override { return true; }
  Statistics snapshot(Instant instant, std::span<double> values) override;
  void probe(Instant instant, std::span<double> values) override;
  SolverReport report() const override { return {"dense eigenvectors"}; }

  /// The eigenvalues of the operator.
  const Column& rates() const { return rates_; }
  /// Of the matrix that a step or a steady solve inverts, null modes aside.
  double condition() const;
  /// An entry of the operator's inverse, or of the matrix from level 0 to level `steps`.
  double inverse_entry(Index row, Index column, std::optional<Level> steps) const;

 private:
  void assemble_laplacian();
  Matrix operator_matrix() const;
  Column boundary_vector(const Load& load, double time) const;
  /// A load's part of F, without its schedule, by mode.
  Column forcing(const Load& load, double time) const;
  Column to_modes(const Column& values) const;
  Column sample(const Field& field, double time) const;
  Real amplification(Real rate, Level steps) const;
  Column march(Level level) const;
  Column modes_at(Instant instant) const;

  const Problem& problem_;
  Body body_;
  std::vector<Point> unknowns_;
  Column root_weights_;
  Matrix laplacian_;
  Column rates_;
  Matrix modes_;  ///< orthonormal, for the operator scaled by the roots of the weights
};

}  // namespace modejump::testing
