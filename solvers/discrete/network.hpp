// The body as a network of capacities M and conductances K: M du/dt + K u = heat.
//
// With A = M^-1 K, B is A itself, or a polynomial in A if the problem has one. Coordinates are the
// grid's points, and stay zero where there is no unknown.
#pragma once

#include <vector>

#include "solvers/discrete/model.hpp"
#include "solvers/discrete/pieces.hpp"
#include "solvers/linear/multigrid/multigrid.hpp"

namespace modejump {

class Network : public Model {
 public:
  Network(Body body, LinearSolverKind linear_solver);

  /// The most bytes that it holds, without a linear solver.
  static double memory(const Problem& problem);

  Index size() const final { return lattice_.size(); }
  Vector from_points(Vector points) const override { return points; }
  void to_points(std::span<const double> x, std::span<double> points) const override;
  Vector forcing(const AppliedLoad& load, double time) const override;
  double tap_sum(int probe, std::span<const double> x) const override;
  void apply(std::span<const double> x, std::span<double> y) const override;
  std::span<const double> weights() const override { return lattice_.masses; }
  Vector products(std::span<const double> x, BasisView basis) const override;
  SpectrumBounds bounds() const override;
  bool iterates() const override { return linear_solver_ == LinearSolverKind::multigrid; }
  std::unique_ptr<LinearSolver> shifted(double shift, double factor, Poll poll) const override;

  Index floating_pieces() const override { return pieces_.floating(); }
  double floating_rate() const override { return polynomial_.coefficient(0); }
  Vector take_floating_part(std::span<double> x) const override;
  Index require_balance() const override;

  const Lattice& lattice() const { return lattice_; }
  const Pieces& pieces() const { return pieces_; }
  /// B is this in A, plus `clamping` on the diagonal.
  const Polynomial& polynomial() const { return polynomial_; }
  const std::vector<Tap>& clamping() const { return clamping_; }
  /// For all its factorisations; empty before the first.
  std::vector<Index>& elimination_order() const { return elimination_order_; }

 private:
  void fill_lattice();
  void cut_known_nodes();
  void add_surfaces();
  void add_clamped_wall(int boundary);
  /// y = A x, from differences between neighbours: a smooth x then loses no digits.
  void apply_laplacian(std::span<const double> x, std::span<double> y) const;
  /// Q(A) x, where Q(x) = (P(x) - c0) / x.
  Vector times_quotient(Vector x) const;
  /// A load's heat over the capacities.
  Vector heating(const AppliedLoad& load, double time) const;

  LinearSolverKind linear_solver_;
  Polynomial polynomial_;
  Lattice lattice_;
  LoadMap surface_heat_;
  std::vector<Tap> clamping_;
  LoadMap clamped_forcing_;
  Pieces pieces_;
  mutable std::vector<Index> elimination_order_;
  mutable std::optional<Multigrid> multigrid_;  ///< built for the first shift, and shared by all
};

}  // namespace modejump
