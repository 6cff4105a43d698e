#include "solvers/nonlinear/load_sum.hpp"

namespace modejump {

LoadSum::LoadSum(const SeparableProblem& problem, const Transform& transform)
    : problem_(problem), transform_(transform) {
  for (const ForcingTerm& term : forcing_terms(problem)) {
    LoadGroup& part = parts_.emplace_back(LoadGroup{term, Array(transform.storage())});
    if (term.schedule != nullptr) {
      modal_forcing(problem, transform, term, {}, part.coefficients);
    } else if (problem.clock->has_levels()) {
      parts_.push_back({term, Array(transform.storage())});
    }
  }
}

void LoadSum::blend(Instant from, Instant to, double theta) {
  Level parity = 0;
  for (auto& [term, coefficients, factor, sampled] : parts_) {
    factor = 0;
    for (const auto& [instant, weight] : {std::pair{from, 1 - theta}, {to, theta}}) {
      if (weight == 0) continue;
      if (term.schedule != nullptr) {
        factor += weight * problem_.body.problem().factor(*term.schedule, instant);
      } else if (instant.level % 2 == parity) {
        if (sampled != instant) modal_forcing(problem_, transform_, term, instant, coefficients);
        sampled = instant;
        factor = weight;
      }
    }
    factor /= problem_.capacity;
    if (term.schedule == nullptr) ++parity;
  }
}

}  // namespace modejump
