// Entry (i, k) of f(A) is the sum over modes of f(lambda) times the mode's value at i times the
// mode's coefficient in the unit vector at k. A stack has no such sum, so its entries come from
// columns.
#include "solvers/modal/advice.hpp"
#include "solvers/modal/evolution.hpp"
#include "solvers/modal/layers/stack_modes.hpp"
#include "solvers/modal/modal.hpp"
#include "solvers/modal/transform/transform.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/time/response.hpp"

namespace modejump {
namespace {

class ModalInverse : public Inverse {
 public:
  ModalInverse(SeparableProblem problem, std::optional<Level> steps)
      : problem_(std::move(problem)),
        spectrum_(problem_.grid),
        unknowns_(problem_.grid.unknowns()) {
    if (steps) {
      instant_ = problem_.clock->at(*steps);
      return;
    }
    if (spectrum_bounds(problem_).singular) {
      throw InputError("equation",
                       "P(A) is singular with these walls, so it has no inverse; make a wall "
                       "dirichlet or robin, change the polynomial's constant term, or give a step");
    }
  }

  Index size() const override { return unknowns_.size(); }

  double entry(Index row, Index column) override {
    if (problem_.is_initial(instant_)) return row == column ? 1 : 0;
    if (problem_.stack) {
      return finite(field_of(column)[problem_.grid.points().offset(unknowns_.point(row))]);
    }
    const Separable unit = at_unknown(column, &AxisBasis::coefficient_of_unit);
    return finite(spectrum_.sum(
        at_unknown(row, &AxisBasis::value),
        [&](const ModeRow& modes, ModeRow::Values& values) { apply(unit, modes, values.data()); }));
  }

  void column(Index column, std::span<double> values) override {
    if (problem_.is_initial(instant_)) {
      fill(values, 0);
      values[column] = 1;
      return;
    }
    const Array& field = field_of(column);
    const Box points = problem_.grid.points();
    Point point = unknowns_.first;
    for (Index i = 0; i < size(); i += unknowns_.count[0], unknowns_.next_row(point)) {
      const double* row = field.data() + points.offset(point);
      for (Index x = 0; x < unknowns_.count[0]; ++x) values[i + x] = finite(row[x]);
    }
  }

 private:
  /// A column, at all points.
  const Array& field_of(Index column) {
    if (!transform_) {
      transform_.emplace(problem_.grid);
      field_ = Array(transform_->storage());
    }
    const Separable unit = at_unknown(column, &AxisBasis::coefficient_of_unit);
    spectrum_.for_each_row([&](const ModeRow& modes) {
      if (!problem_.stack) return apply(unit, modes, &field_[modes.offset]);
      ModeRow::Values coefficients;
      unit.evaluate(modes, coefficients);
      std::copy_n(coefficients.begin(), modes.count, &field_[modes.offset]);
    });
    if (problem_.stack) apply_stack();
    transform_->inverse(field_);
    return field_;
  }

  void apply_stack() {
    if (!problem_.clock) {
      problem_.stack->solve_steady(spectrum_, field_);
      return;
    }
    if (!stack_modes_) stack_modes_.emplace(*problem_.stack, spectrum_, problem_.clock->scheme);
    std::vector<double> responses(stack_modes_->size());
    unit_response(problem_, instant_, stack_modes_->rate_list(), false, responses.data());
    const LayeredField unit = stack_modes_->state(field_.data());
    stack_modes_->respond({&unit, 1}, responses.data(), field_.data());
  }

  Separable at_unknown(Index unknown, double (AxisBasis::*of)(Index, Index) const) const {
    const Point point = unknowns_.point(unknown);
    Separable shape;
    for (int a = 0; a < unknowns_.rank; ++a) {
      const AxisBasis& basis = spectrum_.basis(a);
      std::vector<double>& factor = shape.factors.emplace_back(basis.axis().points());
      for (Index slot = 0; slot < std::ssize(factor); ++slot)
        factor[slot] = (basis.*of)(slot, point[a]);
    }
    return shape;
  }

  /// The unit vector is an initial state for the n-step matrix, and a source for the inverse.
  void apply(const Separable& unit, const ModeRow& row, double* out) const {
    ModeRow::Values coefficients;
    unit.evaluate(row, coefficients);
    ModeRun modes{row.eigenvalues, row.shift, nullptr, nullptr, row.count};
    (problem_.clock ? modes.initial : modes.forcing) = coefficients.data();
    kernels().evolve(evolution_to(problem_, instant_), modes, out);
  }

  double finite(double value) const {
    if (!std::isfinite(value)) throw_overflow(problem_.clock, instant_);
    return value;
  }

  SeparableProblem problem_;
  Instant instant_;
  Spectrum spectrum_;
  Box unknowns_;
  std::optional<Transform> transform_;  ///< an entry needs none
  std::optional<StackModes> stack_modes_;
  Array field_;
};

}  // namespace

std::unique_ptr<Inverse> make_modal_inverse(const SeparableProblem& problem,
                                            std::optional<Level> steps) {
  return std::make_unique<ModalInverse>(problem, steps);
}

}  // namespace modejump
