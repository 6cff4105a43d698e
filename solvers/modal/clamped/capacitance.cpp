// (D + gamma U U') x = r by Woodbury's identity, with D diagonal:
//   x = D^-1 (r + U y),  C y = -gamma U' D^-1 r,  C = I + gamma U' D^-1 U.
// Within one axis C couples only the two ends of each line. Conjugate gradients, preconditioned by
// those 2 x 2 blocks, resolve the coupling between axes in iterations that hardly grow with the
// grid.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "solvers/modal/clamped/clamped_model.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

class CapacitanceSolver : public LinearSolver {
 public:
  CapacitanceSolver(const ClampedModel& model, double shift, double factor, Poll poll)
      : model_(model),
        gamma_(factor * model.rates().coefficient(2)),
        poll_(std::move(poll)),
        inverse_diagonal_(model.size()) {
    model.spectrum().for_each_row([&](const ModeRow& row) {
      ModeRow::Values rates;
      row.evaluate(model.rates(), rates);
      for (Index i = 0; i < row.count; ++i) {
        inverse_diagonal_[row.offset + i] = 1 / (shift + factor * rates[i]);
      }
    });
    find_blocks();
  }

  void solve(std::span<const double> right, std::span<double> x) override {
    solve_to(4 * std::numeric_limits<double>::epsilon(), right, x);
  }
  void approximate(std::span<const double> right, std::span<double> x, double accuracy) override {
    solve_to(accuracy, right, x);
  }
  std::string name() const override { return "fast transforms with a capacitance correction"; }

 private:
  void solve_to(double tolerance, std::span<const double> right, std::span<double> x) const {
    Vector y = model_.collect([&](const ModeRow& row, ModeRow::Values& values) {
      divide(row, &right[row.offset], values.data());
    });
    const double size = largest_magnitude(y);
    if (size > 0 && std::isfinite(size)) {
      for (double& value : y) value /= size;
      y = solve_capacitance(std::move(y), tolerance);
    }
    scale(-gamma_ * size, y);
    model_.spectrum().for_each_row([&](const ModeRow& row) {
      double* values = &x[row.offset];
      std::copy_n(&right[row.offset], row.count, values);
      model_.spread(row, y, values);
      divide(row, values, values);
    });
  }

  void divide(const ModeRow& row, const double* from, double* to) const {
    const double* inverse = inverse_diagonal_.data() + row.offset;
    for (Index i = 0; i < row.count; ++i) to[i] = inverse[i] * from[i];
  }

  /// C y
  Vector multiply(const Vector& y) const {
    Vector result = model_.collect([&](const ModeRow& row, ModeRow::Values& values) {
      std::fill_n(values.begin(), row.count, 0.0);
      model_.spread(row, y, values.data());
      divide(row, values.data(), values.data());
    });
    scale(gamma_, result);
    add_scaled(1, y, result);
    return result;
  }

  /// Lines along one axis do not meet, so one product with C gives a column of all their blocks.
  void find_blocks() {
    diagonal_.resize(model_.columns());
    cross_.resize(model_.columns());
    partners_.resize(model_.columns());
    std::iota(partners_.begin(), partners_.end(), Index{0});
    for (const auto& wall : model_.walls()) {
      const Index lines = wall.lines.size();
      Vector ones(model_.columns());
      std::fill_n(&ones[wall.first], lines, 1.0);
      const Vector product = multiply(ones);
      std::copy_n(&product[wall.first], lines, &diagonal_[wall.first]);
      for (const auto& other : model_.walls()) {
        if (other.axis != wall.axis || other.first == wall.first) continue;
        std::copy_n(&product[other.first], lines, &cross_[wall.first]);
        std::iota(&partners_[wall.first], &partners_[wall.first] + lines, other.first);
      }
    }
  }

  Vector precondition(const Vector& residual) const {
    Vector result(residual.size());
    for (std::size_t i = 0; i < result.size(); ++i) {
      const double ratio = cross_[i] / diagonal_[partners_[i]];
      result[i] =
          (residual[i] - ratio * residual[partners_[i]]) / (diagonal_[i] - ratio * cross_[i]);
    }
    return result;
  }

  Vector solve_capacitance(Vector residual, double tolerance) const {
    constexpr int most_iterations = 1000;
    Vector y(residual.size());
    Vector direction = precondition(residual);
    double energy = dot(residual, direction);
    const double goal = tolerance * tolerance * energy;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      poll_();
      const Vector product = multiply(direction);
      const double step = energy / dot(direction, product);
      add_scaled(step, direction, y);
      add_scaled(-step, product, residual);
      const Vector preconditioned = precondition(residual);
      const double previous = std::exchange(energy, dot(residual, preconditioned));
      if (std::abs(energy) <= goal) return y;
      scale(energy / previous, direction);
      add_scaled(1, preconditioned, direction);
    }
    throw RunError("the correction for clamped walls did not converge; use the stepped method");
  }

  const ClampedModel& model_;
  double gamma_;
  Poll poll_;
  Array inverse_diagonal_;
  /// C's diagonal, and its entry for the other end of the same line (0 if that is not clamped).
  Vector diagonal_;
  Vector cross_;
  std::vector<Index> partners_;
};

}  // namespace

std::unique_ptr<LinearSolver> ClampedModel::shifted(double shift, double factor, Poll poll) const {
  return std::make_unique<CapacitanceSolver>(*this, shift, factor, std::move(poll));
}

}  // namespace modejump
