#include "engine/run/baseline.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace modejump {
namespace {

struct BudgetSpent : std::exception {};

double magnitude(const Statistics& statistics) {
  return std::max(std::abs(statistics.minimum), std::abs(statistics.maximum));
}

}  // namespace

Baseline::Baseline(const Body& body, Method& method, const Route& jump, double budget,
                   std::function<void(Level, double)> advance)
    : body_(body),
      problem_(&body.problem()),
      approximates_(jump.approximates()),
      method_(&method),
      bounds_(jump.bounds()),
      budget_(budget),
      advance_(std::move(advance)) {}

/// Relative to the largest |u| so far. Each solve loses eps times the condition number, and the
/// losses add up for as many steps as the slowest mode remembers them.
double Baseline::rounding(Level level) const {
  double remembered = 1;
  if (problem_->clock) {
    const double z = bounds_.lowest * problem_->clock->dt;
    // Only backward Euler forgets its stiff modes.
    const bool forgets = z > 0 && problem_->clock->scheme == Scheme::backward_euler;
    remembered = forgets ? std::min<double>(level, 1 + 1 / z) : level;
  }
  const double krylov = approximates_ ? 10 * problem_->tolerance : 0;
  return krylov +
         16 * std::numeric_limits<double>::epsilon() * (64 + bounds_.condition * remembered);
}

std::optional<Comparison> Baseline::compare(Instant instant, std::span<const double> jumped) {
  if (spent_) return std::nullopt;
  try {
    if (values_.absent()) {
      values_ = Array(std::ssize(jumped), 0);
      if (problem_->clock) largest_ = magnitude(initial_snapshot(body_, values_));
      method_->set_up([this](Level level) {
        if (method_->seconds() > budget_) throw BudgetSpent();
        advance_(level, method_->seconds() / budget_);
      });
    }
    largest_ = std::max(largest_, magnitude(method_->snapshot(instant, values_)));
  } catch (const BudgetSpent&) {
    spent_ = true;
    return std::nullopt;
  }
  method_->next_snapshot();
  largest_ = std::max(largest_, method_->report().peak);
  blunt_ = rounding(instant.level) > 1e-3;

  double difference = 0;
  for (Index i = 0; i < values_.size(); ++i) {
    difference = std::max(difference, std::abs(values_[i] - jumped[i]));
  }
  return Comparison{method_->seconds_to_reach(), difference, largest_ * rounding(instant.level)};
}

}  // namespace modejump
