#include "solvers/modal/marcher.hpp"

#include <utility>

#include "solvers/problem/errors.hpp"

namespace modejump {

Marcher::Marcher(const SeparableProblem& problem, const Transform& transform, ForcingTerm term,
                 Progress progress)
    : problem_(&problem),
      transform_(&transform),
      term_(std::move(term)),
      progress_(std::move(progress)),
      response_(transform.storage()),
      forcing_(transform.storage()) {
  if (!problem.clock->has_levels()) {
    throw InputError("time.scheme", "\"exact\" cannot follow a field that uses t; use a schedule");
  }
  restart();
}

void Marcher::restart() {
  level_ = 0;
  fill(response_, 0);
  modal_forcing(*problem_, *transform_, term_, problem_->clock->first(), forcing_);
}

const Array& Marcher::at(Level level) {
  if (level < level_) restart();
  const Clock& clock = *problem_->clock;
  const double step = clock.dt / problem_->capacity;
  const Spectrum& spectrum = transform_->spectrum();
  const Stack* stack = problem_->stack.get();
  // Half of a step uses the old forcing and half the new, so one array serves both.
  const auto update = [&](auto formula) {
    spectrum.for_each_row([&](const ModeRow& row) {
      ModeRow::Values p;
      row.evaluate(problem_->polynomial, p);
      double* u = &response_[row.offset];
      const double* f = &forcing_[row.offset];
      for (Index i = 0; i < row.count; ++i) u[i] = formula(u[i], p[i], f[i]);
    });
  };
  while (level_ < level) {
    const double after = clock.theta(level_) * step;
    const double before = step - after;
    if (before != 0 && stack != nullptr) {
      stack->step_explicitly(spectrum, before, forcing_.data(), response_.data());
    } else if (before != 0) {
      update([=](double u, double p, double f) { return u + before * (f - p * u); });
    }
    modal_forcing(*problem_, *transform_, term_, clock.at(++level_), forcing_);
    if (after != 0 && stack != nullptr) {
      stack->step_implicitly(spectrum, after, forcing_.data(), response_.data());
    } else if (after != 0) {
      update([=](double u, double p, double f) { return (u + after * f) / (1 + after * p); });
    }
    if (progress_) progress_(level_);
  }
  return response_;
}

}  // namespace modejump
