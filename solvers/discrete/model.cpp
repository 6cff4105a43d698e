#include "solvers/discrete/model.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/problem/snapshot.hpp"

namespace modejump {

Model::Model(Body body) : body_(std::move(body)) {
  for (int p = 0; p < std::ssize(problem().probes); ++p) stencils_.emplace_back(body_, p);
}

Vector Model::sample(const Field& field, double time) const {
  Vector points = zero_vector(body_.grid().points().size());
  body_.sample_unknowns(field, time, points);
  return from_points(std::move(points));
}

Vector Model::products(std::span<const double> x, BasisView basis) const {
  Array product(size());
  apply(x, product);
  return weighted_products(product, weights(), basis);
}

void Model::finish_probes(Instant instant, std::span<double> values) const {
  for (std::size_t p = 0; p < stencils_.size(); ++p) {
    values[p] = problem().is_initial(instant) ? stencils_[p].initial_value()
                                              : values[p] + stencils_[p].known_part(instant);
    if (!std::isfinite(values[p])) throw_overflow(problem().clock, instant);
  }
}

double spectral_gap(const Body& body) {
  double first = HUGE_VAL;
  for (int a = 0; a < body.grid().rank(); ++a) {
    first = std::min(
        first, 2 * body.properties().conductivity(a)[{}] / std::pow(body.grid().axes[a].size, 2));
  }
  return first * body.problem().polynomial.quotient().magnitude(first) /
             body.properties().capacity()[{}] +
         std::numeric_limits<double>::min();
}

RightSide::RightSide(const Model& model) : model_(model) {
  for (const AppliedLoad& applied : model.body().loads()) {
    const AppliedLoad* load = &applied;
    if (load->field.uses_time()) {
      terms_.push_back({load});
      continue;
    }
    Vector values = model.forcing(*load, 0);
    const auto alike = std::find_if(terms_.begin(), terms_.end(), [&](const Term& term) {
      return !term.load->field.uses_time() && term.load->schedule() == load->schedule();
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
    add_scaled(weight * model_.problem().factor(load->schedule(), instant), values, sum);
  }
}

}  // namespace modejump
