#include "engine/run/baseline.hpp"

#include <algorithm>
#include <cmath>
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
      method_(&method),
      bound_(body.problem(), jump),
      budget_(budget),
      advance_(std::move(advance)) {}

std::optional<Comparison> Baseline::compare(Instant instant, std::span<const double> jumped) {
  if (spent_) return std::nullopt;
  double size = 0;
  try {
    if (values_.absent()) {
      values_ = Array(std::ssize(jumped), 0);
      if (body_.problem().clock) bound_.note(0, magnitude(initial_snapshot(body_, values_)));
      method_->set_up([this](Level level) {
        bound_.note(level, method_->peak());
        if (method_->seconds() > budget_) throw BudgetSpent();
        advance_(level, method_->seconds() / budget_);
      });
    }
    size = magnitude(method_->snapshot(instant, values_));
  } catch (const BudgetSpent&) {
    spent_ = true;
    return std::nullopt;
  }
  method_->next_snapshot();
  const double tolerance = bound_.at(instant.level, size, [&] { advance_(instant.level, 0); });

  double difference = 0;
  for (Index i = 0; i < values_.size(); ++i) {
    difference = std::max(difference, std::abs(values_[i] - jumped[i]));
  }
  return Comparison{method_->seconds_to_reach(), difference, tolerance};
}

}  // namespace modejump
