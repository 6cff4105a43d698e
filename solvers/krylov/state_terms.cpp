#include "solvers/krylov/state_terms.hpp"

#include <algorithm>
#include <utility>

#include "solvers/krylov/poles.hpp"
#include "solvers/time/response.hpp"

namespace modejump {
namespace {

MatrixTerm forced_term(Resolvent& resolvent, Vector vector, const Schedule& schedule) {
  const auto response_at = [&resolvent, &schedule](Vector rates) {
    return [response = ForcedResponse(*resolvent.model().problem().clock, schedule,
                                      std::move(rates), [&resolvent](Level) { resolvent.poll(); })](
               Instant instant) mutable {
      const auto values = response.at(instant);
      return Vector(values.begin(), values.end());
    };
  };
  const auto poles = [&resolvent, &schedule](Instant instant, double slowest) {
    return poles_for(resolvent, &schedule, instant, slowest);
  };
  return {std::move(vector), response_at, poles, true, &schedule};
}

/// Moves the steady state of a constant `load` from `initial` into the sum, unless that would cost
/// digits. The load keeps what heats floating pieces, which never settle.
void take_steady_state(Resolvent& resolvent, Vector& load, Vector& initial, MatrixSum& sum) {
  const Model& model = resolvent.model();
  const double start = length(initial, model.weights());
  if (start == 0 || std::isinf(start) || std::isinf(largest_magnitude(load))) return;
  Vector settling = load;
  Vector floating = model.take_floating_part(settling);
  Vector steady = zero_vector(model.size());
  const double error = resolvent.solve_steady(settling, steady);
  // Early on, u0 is what remains of s + (u0 - s).
  const double share = std::min(1.0, start / length(steady, model.weights()));
  if (!(share >= 1.0 / 32 && error <= share * model.problem().tolerance / 10)) return;
  add_scaled(-1, steady, initial);
  load = std::move(floating);
  sum.constant = std::move(steady);
  sum.answer_share = share;
}

}  // namespace

MatrixTerm free_term(Resolvent& resolvent, Vector vector) {
  const Clock& clock = *resolvent.model().problem().clock;
  const auto response_at = [&clock](const Vector& rates) {
    return [&clock, rates](Instant instant) {
      Vector f = rates;
      for (double& value : f) value = free_response(clock, value, instant);
      return f;
    };
  };
  return {std::move(vector), response_at, [&resolvent](Instant instant, double slowest) {
            return poles_for(resolvent, nullptr, instant, slowest);
          }};
}

MatrixSum state_terms(Resolvent& resolvent) {
  const Model& model = resolvent.model();
  Vector initial = model.sample(model.problem().initial, model.problem().clock->start);
  MatrixSum sum;
  for (auto& [load, values, sampled] : RightSide(model).release()) {
    if (model.iterates() && is_constant(load->schedule())) {
      take_steady_state(resolvent, values, initial, sum);
    }
    sum.terms.push_back(forced_term(resolvent, std::move(values), load->schedule()));
  }
  sum.terms.insert(sum.terms.begin(), free_term(resolvent, std::move(initial)));
  return sum;
}

}  // namespace modejump
