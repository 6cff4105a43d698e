// Iterative solves may loosen as a projection's error falls (Simoncini and Szyld, 2003), but only
// for the instants whose errors are known.
#include <algorithm>
#include <tuple>

#include "solvers/krylov/matrix_function.hpp"

namespace modejump {

double MatrixFunction::accuracy_for(const Projection& projection) const {
  const double now = errors_of(projection).truncation / largest_term();
  const double error = std::max(outstanding_[&projection - projections_.data()], now);
  constexpr double loosest = 1e-4;
  const double full = resolvent_.full_accuracy();
  return error < 1 ? std::max(full, std::min(loosest, full / error)) : full * answer_share_;
}

void MatrixFunction::prepare(std::span<const Instant> instants) {
  constexpr Index most_vectors = 120;
  for (;;) {
    Projection* worst = nullptr;
    Instant worst_instant;
    // The estimates lag, and each instant takes a few solves of its own to confirm its answer.
    double worst_error = std::min(300 * tolerance_, 1e-2);
    std::fill(outstanding_.begin(), outstanding_.end(), 0.0);
    for (const Instant instant : instants) {
      evaluate(instant);
      for (std::size_t term = 0; term < projections_.size(); ++term) {
        Projection& projection = projections_[term];
        check_for_slow_mode(projection, instant);
        const Errors errors = errors_of(projection);
        const double error = errors.truncation / largest_term();
        outstanding_[term] = std::max(outstanding_[term], error < 1 ? error : 1);
        if (error > worst_error && errors.truncation > 2 * (errors.rounding + errors.noise) &&
            projection.can_extend() && projection.space()->size() < most_vectors) {
          std::tie(worst, worst_instant, worst_error) = std::tuple(&projection, instant, error);
        }
      }
    }
    if (worst == nullptr) return;
    evaluate(worst_instant);
    worst->extend(accuracy_for(*worst));
  }
}

bool MatrixFunction::restart(Projection& projection, int attempt) {
  outstanding_[&projection - projections_.data()] = 1;
  return projection.restart(attempt);
}

/// Solves may have been loosened for other instants than this, or for a larger answer.
bool MatrixFunction::restart_inexact(double allowance) {
  bool restarted = false;
  for (Projection& projection : projections_) {
    if (errors_of(projection).inexactness > allowance / (2.0 * projections_.size()))
      restarted |= restart(projection, 0);
  }
  return restarted;
}

}  // namespace modejump
