#include "solvers/discrete/refinement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

bool is_measurable(double size) {
  return size >= std::numeric_limits<double>::min() / epsilon / epsilon && !std::isinf(size);
}

class RefinedSolver : public LinearSolver {
 public:
  RefinedSolver(const Model& model, double shift, double factor,
                std::unique_ptr<LinearSolver> inner)
      : model_(model),
        shift_(shift),
        factor_(factor),
        goal_(std::clamp(1e-12, model.problem().tolerance / 1e4, model.problem().tolerance / 100)),
        inner_(std::move(inner)) {
    if (factor <= 0 || (model.problem().polynomial.rises() && model.problem().polynomial(0) >= 0))
      return;
    cancelled_ =
        factor *
        (std::max(0.0, -model.bounds().lowest) +
         std::max(0.0, -model.problem().polynomial(0) / model.body().properties().capacity()[{}]));
  }

  void solve(std::span<const double> right, std::span<double> x) override {
    if (trust_ == Trust::likely) trust_ = is_accurate_everywhere() ? Trust::full : Trust::none;
    inner_->solve(right, x);
    if (trust_ == Trust::full) return;
    const double size = largest_magnitude(x);
    if (!is_measurable(size)) return;

    error_ = correct(right, x) / size;
    if (trust_ == Trust::untried) trust_ = error_ <= goal_ ? Trust::likely : Trust::none;
    for (double previous = HUGE_VAL; error_ > goal_ && error_ < 0.7 * previous;) {
      previous = std::exchange(error_, correct(right, x) / largest_magnitude(x));
    }
    // Near a resonance the answer also feels the rounding of P's terms, which cancel.
    error_ += 8 * epsilon * (1 + cancelled_ * size / largest_magnitude(right));
  }

  /// `error` is then the largest of theirs.
  void solve_each(std::span<Vector> vectors) override {
    double first_error = 0;
    if (trust_ == Trust::untried) {
      solve(Vector(vectors[0]), vectors[0]);
      first_error = error_;
      vectors = vectors.subspan(1);
    }
    if (vectors.empty()) return;
    if (trust_ == Trust::likely) trust_ = is_accurate_everywhere() ? Trust::full : Trust::none;
    if (trust_ == Trust::full) return inner_->solve_each(vectors);
    const std::vector<Vector> rights(vectors.begin(), vectors.end());
    inner_->solve_each(vectors);
    error_ = correct_each(rights, vectors);
    for (double previous = HUGE_VAL; error_ > goal_ && error_ < 0.7 * previous;) {
      previous = std::exchange(error_, correct_each(rights, vectors));
    }
    error_ = std::max(first_error, error_ + 8 * epsilon);
  }

  bool solves_together() const override { return cancelled_ == 0 && inner_->solves_together(); }

  void approximate(std::span<const double> right, std::span<double> x, double accuracy) override {
    inner_->approximate(right, x, accuracy);
  }

  std::string name() const override { return inner_->name(); }
  std::optional<double> error() const override { return error_; }

 private:
  /// A solver that is good enough as it comes need not be measured again.
  enum class Trust { untried, likely, full, none };

  /// One right side may have left the body's worst part cold; this one heats all of it.
  bool is_accurate_everywhere() {
    if (model_.weights().empty()) return true;
    Vector right(model_.size());
    for (Index i = 0; i < model_.size(); ++i) {
      if (model_.weights()[i] != 0) right[i] = 1 + static_cast<double>(i) / model_.size();
    }
    Vector x(model_.size());
    inner_->solve(right, x);
    const double error = correct(right, x) / largest_magnitude(x);
    error_ = std::max(error_, error);
    return error <= goal_;
  }

  void find_residual(std::span<const double> right, std::span<const double> x,
                     std::span<double> residual) const {
    model_.apply(x, residual);
    for (std::size_t i = 0; i < x.size(); ++i) {
      residual[i] = right[i] - shift_ * x[i] - factor_ * residual[i];
    }
    // The level of a floating piece is as exact as it can be, and a small shift would only magnify
    // this rounding.
    if (model_.floating_pieces() > 0) model_.take_floating_part(residual);
  }

  /// Returns the size of the correction.
  double add_correction(std::span<double> correction, std::span<double> x) const {
    if (model_.floating_pieces() > 0) model_.take_floating_part(correction);
    add_scaled(1, correction, x);
    return largest_magnitude(correction);
  }

  double correct(std::span<const double> right, std::span<double> x) {
    Array residual(std::ssize(x));
    Array correction(std::ssize(x), 0);
    find_residual(right, x, residual);
    inner_->approximate(residual, correction, 1e-4);
    return add_correction(correction, x);
  }

  /// Returns the largest correction, relative to its answer.
  double correct_each(std::span<const Vector> rights, std::span<Vector> answers) {
    std::vector<Vector> corrections(answers.size(), Vector(model_.size()));
    for (std::size_t v = 0; v < answers.size(); ++v) {
      find_residual(rights[v], answers[v], corrections[v]);
    }
    inner_->solve_each(corrections);
    double largest = 0;
    for (std::size_t v = 0; v < answers.size(); ++v) {
      const double size = largest_magnitude(answers[v]);
      if (!is_measurable(size)) continue;
      largest = std::max(largest, add_correction(corrections[v], answers[v]) / size);
    }
    return largest;
  }

  const Model& model_;
  double shift_;
  double factor_;
  double goal_;
  double cancelled_ = 0;
  std::unique_ptr<LinearSolver> inner_;
  Trust trust_ = Trust::untried;
  double error_ = 0;
};

}  // namespace

std::unique_ptr<LinearSolver> make_refined_system(const Model& model, double shift, double factor,
                                                  Poll poll) {
  auto solver = model.shifted(shift, factor, std::move(poll));
  if (solver->measures_error()) return solver;
  return std::make_unique<RefinedSolver>(model, shift, factor, std::move(solver));
}

void require_accuracy(const LinearSolver& solver, double tolerance) {
  if (solver.error().value_or(0) <= tolerance) return;
  throw RunError(fmt::format(
      "a linear solve reached a relative error of only {:.1e}, above the tolerance {:.1g}; raise "
      "solver.tolerance or use fewer cells",
      *solver.error(), tolerance));
}

}  // namespace modejump
