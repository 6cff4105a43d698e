// Takes the constant on each floating piece out of the iteration. Under a small shift the matrix is
// singular there, or so nearly that the rounding of a sum would swamp the answer.
#pragma once

#include "solvers/linear/multigrid/coarsening.hpp"
#include "solvers/linear/multigrid/flexible_cg.hpp"

namespace modejump::multigrid {

class Deflation {
 public:
  /// The lattice must outlive it.
  Deflation(const Lattice& lattice, const Slabs& slabs, const Hierarchy& hierarchy);

  /// Takes each piece's sum away, in proportion to the masses.
  void balance(std::span<double> residual);
  void remove_means(std::span<double> x);
  /// Removes the means of `cg.correction`, and keeps its image and products in step.
  void remove_means(double shift, FlexibleCg& cg, InnerProducts& products);
  double bytes() const { return runs_.size() * sizeof(Run) + masses_.size() * sizeof(double); }

 private:
  /// Consecutive points of one piece.
  struct Run {
    Node first;
    Node end;
    Node piece;
    double sum = 0;
  };

  /// Over each piece.
  template <class Term>
  Vector sums(Term term);
  /// Calls `change(i, sum / mass)` on every point of every piece.
  template <class Change>
  void spread(const Vector& sums, Change change) const;

  const Lattice& lattice_;
  std::vector<Run> runs_;
  Vector masses_;  ///< of the pieces
};

}  // namespace modejump::multigrid
