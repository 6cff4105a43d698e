// A clamped problem in the orthonormal modes of its hinged box, where
//   m B = diag(P(lambda)) + c2 U U'.
// U has one column for each line of modes across each clamped face: the modes' values beside that
// face, times sqrt(2) / h^2. Neither products with B nor solves need a transform.
#pragma once

#include "solvers/discrete/model.hpp"
#include "solvers/linear/linear_solver.hpp"
#include "solvers/modal/probe_shape.hpp"
#include "solvers/modal/separable.hpp"

namespace modejump {

class ClampedModel : public Model {
 public:
  struct Wall {
    int axis = 0;
    Box lines;        ///< the modes, with one slot along `axis`
    Index first = 0;  ///< its first column of U
    Vector shape;     ///< by slot along `axis`
  };

  /// The clamped walls have no data.
  explicit ClampedModel(SeparableProblem hinged);

  Index size() const override { return spectrum().modes().size(); }
  Vector from_points(Vector points) const override;
  void to_points(std::span<const double> x, std::span<double> points) const override;
  Vector forcing(const AppliedLoad& load, double time) const override;
  double tap_sum(int probe, std::span<const double> x) const override;
  void apply(std::span<const double> x, std::span<double> y) const override;
  SpectrumBounds bounds() const override { return bounds_; }
  bool can_solve(double shift, double factor) const override;
  std::unique_ptr<LinearSolver> shifted(double shift, double factor, Poll poll) const override;

  /// P / m
  const Polynomial& rates() const { return rates_; }
  const Spectrum& spectrum() const { return transform_.spectrum(); }
  const std::vector<Wall>& walls() const { return walls_; }
  Index columns() const { return walls_.back().first + walls_.back().lines.size(); }
  /// values += this row of U y
  void spread(const ModeRow& row, const Vector& y, double* values) const;
  /// U' times the vector that `evaluate(row, values)` writes row by row.
  Vector collect(const std::function<void(const ModeRow&, ModeRow::Values&)>& evaluate) const;

 private:
  /// to = from times `factors`, mode by mode.
  void rescale(const Separable& factors, std::span<const double> from, std::span<double> to) const;

  SeparableProblem hinged_;
  Polynomial rates_;
  SpectrumBounds bounds_;
  Transform transform_;
  std::vector<ProbeShape> probes_;
  Separable lengths_;  ///< of the transform's modes
  Separable inverse_lengths_;
  std::vector<Wall> walls_;
};

}  // namespace modejump
