#include "solvers/discrete/model.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/problem/snapshot.hpp"

namespace modejump {

Model::Model(const Problem& problem) : problem_(problem), body_(sample_body(problem)) {
  for (const Probe& probe : problem.probes) stencils_.emplace_back(problem, body_, probe);
}

Vector Model::sample(const Field& field, double time) const {
  Vector points(problem_.grid.points().size());
  sample_unknowns(field, problem_.grid, body_, time, points);
  return from_points(std::move(points));
}

void Model::finish_probes(Instant instant, std::span<double> values) const {
  for (std::size_t p = 0; p < stencils_.size(); ++p) {
    values[p] = problem_.is_initial(instant) ? stencils_[p].initial_value()
                                             : values[p] + stencils_[p].known_part(instant);
    if (!std::isfinite(values[p])) throw_overflow(problem_, instant);
  }
}

RightSide::RightSide(const Model& model) : model_(model) {
  for (const Load* load : model.problem().loads()) {
    if (load->field.uses_time()) {
      terms_.push_back({load});
      continue;
    }
    Vector values = model.forcing(*load, 0);
    const auto alike = std::find_if(terms_.begin(), terms_.end(), [&](const Term& term) {
      return !term.load->field.uses_time() && term.load->schedule == load->schedule;
    });
    if (alike == terms_.end()) {
      terms_.push_back({load, std::move(values)});
    } else {
      add_scaled(1, values, alike->values);
    }
  }
}

void RightSide::add(double weight, Instant instant, std::span<double> sum) {
  if (weight == 0) return;
  for (auto& [load, values, sampled] : terms_) {
    if (load->field.uses_time() && sampled != instant) {
      values = model_.forcing(*load, instant.time);
      sampled = instant;
    }
    add_scaled(weight * model_.problem().factor(*load, instant), values, sum);
  }
}

}  // namespace modejump
