// A problem as sparse matrices and vectors over the unknowns in its body, counted x fastest:
//   m du/dt + B u = F,  B = P(A) + the clamped walls' diagonal,  F = sources + Q(A) b.
// W is the diagonal of the points' weights; W B is symmetric.
#pragma once

#include <map>
#include <vector>

#include "solvers/problem/probe_stencil.hpp"
#include "solvers/stepped/sparse_matrix.hpp"

namespace modejump {

class Assembly {
 public:
  explicit Assembly(const Problem& problem);

  const Problem& problem() const { return problem_; }
  const Body& body() const { return body_; }
  Index size() const { return std::ssize(offsets_); }
  const Vector& weights() const { return weights_; }
  /// Whether no wall holds or cools the body. Then a constant is an eigenvector of B, with c0.
  /// Every piece of a body that is not the whole box touches a known node, so it cannot float.
  bool floats() const { return floats_; }
  /// Weighted by W.
  double mean(std::span<const double> values) const { return dot(weights_, values) / volume_; }

  /// W (shift + factor B)
  SparseMatrix matrix(double shift, double factor) const;
  /// The values of a field at the unknowns.
  Vector sample(const Field& field, double time) const;
  /// What one of the problem's loads adds to F, without its schedule.
  Vector forcing(const Load& load, double time) const;
  /// Throws InputError if a floating body with c0 = 0 gains or loses heat, so is never steady.
  void require_balance() const;

  /// A probe's taps, by unknown.
  std::vector<Tap> taps(const ProbeStencil& stencil) const;
  /// Writes the unknowns into an array over the grid's points.
  void scatter(std::span<const double> unknowns, std::span<double> points) const;

 private:
  /// b[unknown] += weight * the data's value number `sample`
  struct Coupling {
    Index unknown = 0;
    Index sample = 0;
    double weight = 0;
  };
  struct Boundary {
    Patch patch;
    std::vector<Coupling> couplings;
  };

  Index unknown_at(Index offset) const;
  /// Adds the flow through one side of an unknown to its row, which starts with the diagonal.
  void add_side(Index unknown, const Point& point, Face face, SparseMatrix::Entries& row);
  /// A source, or `polynomial`(A) b for boundary data.
  Vector load_vector(const Load& load, double time, const Polynomial& polynomial) const;

  const Problem& problem_;
  Body body_;
  Box points_;
  std::vector<Index> offsets_;  ///< of each unknown in the grid's points
  Vector weights_;
  double volume_ = 0;       ///< in cells
  SparseMatrix laplacian_;  ///< A
  std::map<const Load*, Boundary> boundaries_;
  std::vector<Tap> clamped_diagonal_;
  bool floats_ = true;
};

}  // namespace modejump
