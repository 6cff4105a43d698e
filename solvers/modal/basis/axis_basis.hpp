// The eigenpairs of A along one axis. A clamped wall counts as a Dirichlet one.
//
// u[point] = sum over slots of c[slot] value(slot, point), with no value above 1 in magnitude, and
// c[slot] = sum over points of weight(point) value(slot, point) u[point] / norm(slot).
//
// Modes take the indices ("slots") of the unknowns, in rising order of eigenvalue, so coefficients
// have the shape of a snapshot. The slot of a known node holds no mode: its values are 0 and it
// repeats its neighbour's eigenvalue and norm.
//
// A layered axis is left as it is: its modes are its points, with the eigenvalue 0.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solvers/modal/basis/ladder_modes.hpp"
#include "solvers/modal/basis/robin_modes.hpp"
#include "solvers/modal/basis/trig_sum.hpp"
#include "solvers/problem/array.hpp"
#include "solvers/problem/grid.hpp"

namespace modejump {

/// The sum that builds the axis's unknowns from its modes; none if heat crosses a Robin wall, or
/// the axis is graded, radial or layered.
std::optional<TrigSum> trig_sum_of(const Axis& axis);

/// The eigenvalue of one of that sum's modes.
double trig_eigenvalue(const Axis& axis, const TrigSum& sum, Index mode);

/// Whether its modes are those of a ladder, and stored as a matrix.
inline bool has_own_modes(const Axis& axis) { return !axis.uniform() && !axis.layered; }

/// One of its eigenvalues, found without the others.
double axis_eigenvalue(const Axis& axis, Index mode);

class AxisBasis {
 public:
  /// Beyond this many cells a table of eigenvalues could rival a field, so the higher ones are
  /// computed when they are needed.
  static constexpr Index longest_tabulated = 1 << 17;

  explicit AxisBasis(const Axis& axis);
  /// For an operator that is diagonal already.
  explicit AxisBasis(std::span<const double> eigenvalues);

  const Axis& axis() const { return axis_; }
  const std::optional<TrigSum>& trig_sum() const { return trig_sum_; }
  const std::optional<RobinModes>& robin_modes() const { return robin_; }
  /// If the axis has its own modes: each at all unknowns, one after another.
  const double* own_modes() const { return own_.vectors.data(); }
  /// One per slot, as far as they are tabulated. Without a trigonometric sum all are.
  std::span<const double> eigenvalues() const { return eigenvalues_; }
  /// Those of any `count` slots from `first` on, either in the table or written to `buffer`.
  const double* eigenvalues(Index first, Index count, double* buffer) const;
  double eigenvalue(Index slot) const;
  double value(Index slot, Index point) const;
  double norm(Index slot) const;
  /// The coefficient, in `slot`, of the field that is 1 at `point` and 0 elsewhere.
  double coefficient_of_unit(Index slot, Index point) const {
    return axis_.weight(point) * value(slot, point) / norm(slot);
  }
  /// The lowest `modes` modes at every point, one mode after another.
  Array tabulate(Index modes) const;

 private:
  void find_own_modes();
  Index mode_in(Index slot) const;

  Axis axis_;
  std::optional<TrigSum> trig_sum_;
  std::optional<RobinModes> robin_;
  LadderModes own_;
  std::vector<double> own_norms_;
  Array eigenvalues_;
  std::vector<double> fine_sines_;  ///< of the angles whose sines give the lowest eigenvalues
  std::vector<double> fine_cosines_;
};

}  // namespace modejump
