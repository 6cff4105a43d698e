#include "engine/run/baseline.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/discrete/integrals.hpp"

namespace modejump {
namespace {

struct BudgetSpent : std::exception {};

double magnitude(const Statistics& statistics) {
  return std::max(std::abs(statistics.minimum), std::abs(statistics.maximum));
}

}  // namespace

Baseline::Baseline(const Case& input, const Body& body, Method& method, const Route& jump,
                   double budget, std::function<void(Level, double)> advance)
    : body_(body),
      method_(&method),
      bound_(body.problem(), jump),
      budget_(budget),
      advance_(std::move(advance)),
      probes_(input, method) {
  if (input.problem.is_nonlinear()) sensitivity_.emplace(input.problem, jump.bounds().condition);
  for (int p = 0; p < std::ssize(input.problem.probes); ++p) {
    const ProbeStencil stencil(body, p);
    double& gain = gains_.emplace_back();
    for (const Tap& tap : stencil.taps()) gain += std::abs(tap.weight);
  }
}

std::optional<Comparison> Baseline::compare(Instant instant, std::span<const double> jumped,
                                            std::span<const ProbeSample> samples) {
  if (spent_) return std::nullopt;
  double size = 0;
  std::vector<ProbeSample> own_samples;
  try {
    if (values_.absent()) {
      values_ = Array(std::ssize(jumped), 0);
      if (const auto& clock = body_.problem().clock) {
        size = magnitude(initial_snapshot(body_, values_));
        bound_.note(0, size);
        note_snapshot(clock->first(), size);
      }
      method_->set_up([this](Level level) {
        bound_.note(level, method_->peak());
        if (method_->seconds() > budget_) throw BudgetSpent();
        advance_(level, method_->seconds() / budget_);
      });
    }
    own_samples = probes_.sample_until(instant);
    size = magnitude(method_->snapshot(instant, values_));
  } catch (const BudgetSpent&) {
    spent_ = true;
    return std::nullopt;
  }
  method_->next_snapshot();
  note_snapshot(instant, size);
  const Poll poll = [&] { advance_(instant.level, 0); };
  double tolerance = bound_.at(instant.level, size, poll);
  if (sensitivity_) {
    const double amplified = sensitivity_->at(instant, jumped, samples, poll);
    if (!amplified_ && amplified > std::max(tolerance, 1e-6 * size)) amplified_ = instant.level;
    tolerance += amplified;
  }
  compare_samples(samples, own_samples, tolerance);

  double difference = 0;
  for (Index i = 0; i < values_.size(); ++i) {
    difference = std::max(difference, std::abs(values_[i] - jumped[i]));
  }
  return Comparison{method_->seconds_to_reach(), difference, tolerance};
}

void Baseline::note_snapshot(Instant instant, double size) {
  if (sensitivity_) sensitivity_->note(instant, size);
  for (std::size_t p = 0; p < gains_.size(); ++p) {
    const Probe& probe = body_.problem().probes[p];
    if (!probe.integrand) continue;
    gains_[p] = std::max(gains_[p], integral_gain(body_, probe, instant, values_, size));
  }
}

double Baseline::slack(std::size_t probe, double value) const {
  return 64 * epsilon * std::abs(value) + (sensitivity_ ? sensitivity_->of_probe(probe) : 0);
}

void Baseline::compare_samples(std::span<const ProbeSample> jumped,
                               std::span<const ProbeSample> stepped, double tolerance) {
  worst_.resize(gains_.size());
  for (std::size_t s = 0; s < jumped.size(); ++s) {
    for (std::size_t p = 0; p < gains_.size(); ++p) {
      const double value = stepped[s].values[p];
      const double difference = std::abs(jumped[s].values[p] - value);
      const double allowed =
          gains_[p] * (s + 1 == jumped.size() ? tolerance : bound_.undecayed()) + slack(p, value);
      ProbeComparison& worst = worst_[p];
      if (difference * worst.tolerance < worst.difference * allowed) continue;
      worst.difference = difference;
      worst.tolerance = allowed;
    }
  }
}

std::optional<ProbeComparison> Baseline::compare_probe(std::size_t probe,
                                                       std::optional<Instant> reached,
                                                       Method& jump) const {
  if (worst_.empty()) return std::nullopt;
  ProbeComparison comparison = worst_[probe];
  comparison.reached = probes_.reached()[probe];
  // Stepping may have run out of time before it.
  if (reached && !comparison.reached && *probes_.visited() < *reached) reached.reset();
  if (reached == comparison.reached) return comparison;
  // Rounding may decide a crossing at which the probe all but equals its value.
  std::vector<double> values(gains_.size());
  jump.probe(reached && comparison.reached
                 ? std::min(*reached, *comparison.reached)
                 : reached.value_or(comparison.reached.value_or(Instant{})),
             values);
  comparison.crossings_agree = std::abs(values[probe] - *body_.problem().probes[probe].reaches) <=
                               gains_[probe] * bound_.undecayed() + slack(probe, values[probe]);
  return comparison;
}

}  // namespace modejump
