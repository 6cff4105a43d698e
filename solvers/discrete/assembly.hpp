// A problem as sparse matrices and vectors over the unknowns in its body, counted x fastest.
// W holds the weights of the points.
#pragma once

#include <map>
#include <vector>

#include "solvers/discrete/model.hpp"

namespace modejump {

class Assembly : public Model {
 public:
  explicit Assembly(const Problem& problem);

  Index size() const final { return std::ssize(offsets_); }
  Vector from_points(Vector points) const override;
  void to_points(std::span<const double> x, std::span<double> points) const override;
  Vector forcing(const Load& load, double time) const override;
  double tap_sum(const ProbeStencil& stencil, std::span<const double> x) const override;
  void apply(std::span<const double> x, std::span<double> y) const override;
  void weigh(std::span<double> x) const override;
  bool floats() const override { return floats_; }
  void require_balance() const override;

  /// W (shift + factor B)
  SparseMatrix matrix(double shift, double factor) const;
  /// Weighted by W.
  double mean(std::span<const double> values) const { return dot(weights_, values) / volume_; }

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
  /// y = A x, from differences between neighbours: a smooth x then loses no digits.
  void apply_laplacian(std::span<const double> x, std::span<double> y) const;
  /// A source, or `polynomial`(A) b for boundary data.
  Vector load_vector(const Load& load, double time, const Polynomial& polynomial) const;

  Box points_;
  std::vector<Index> offsets_;  ///< of each unknown in the grid's points
  Vector weights_;
  double volume_ = 0;       ///< in cells
  SparseMatrix laplacian_;  ///< A
  Vector leaks_;            ///< the sums of its rows, free of cancellation
  std::map<const Load*, Boundary> boundaries_;
  std::vector<Tap> clamped_diagonal_;
  bool floats_ = true;
};

}  // namespace modejump
