#include "solvers/stepped/explicit_terms.hpp"

#include <utility>

namespace modejump {

ExplicitTerms::ExplicitTerms(Body body)
    : body_(std::move(body)),
      differences_(body_),
      reaction_(NonlinearTerm::reaction(body_.problem())),
      laplacian_of_(NonlinearTerm::laplacian_of(body_.problem())),
      now_(body_.grid().points().size()),
      before_(now_.size()),
      change_(now_.size()) {
  g_.resize(laplacian_of_ ? now_.size() : 0);
}

void ExplicitTerms::evaluate(Instant instant, Vector& terms) {
  const Problem& problem = body_.problem();
  const Index size = std::ssize(terms);
  if (reaction_) {
    if (problem.reaction->uses_differences()) {
      differences_.set_walls(wall_loads(body_, instant));
      differences_.fill_known_nodes(u_);
      differences_.look_at(u_.data());
    }
    reaction_->prepare(instant.time, &differences_);
    for_each_chunk(size, [&](Chunk chunk) {
      reaction_->evaluate(chunk, &u_[chunk.offset], &terms[chunk.offset]);
    });
    reaction_->check_for_pole(instant.level);
  }
  if (laplacian_of_) {
    laplacian_of_->prepare(instant.time, nullptr);
    for_each_chunk(size, [&](Chunk chunk) {
      laplacian_of_->evaluate(chunk, &u_[chunk.offset], &g_[chunk.offset]);
    });
    laplacian_of_->check_for_pole(instant.level);
    differences_.set_walls(wall_loads_of(*problem.laplacian_of, body_, instant));
    differences_.fill_known_nodes(g_);
    differences_.look_at(g_.data());
    for_each_chunk(size, [&](Chunk chunk) {
      Chunk::Values values;
      differences_.laplacian(chunk, values.data());
      double* out = &terms[chunk.offset];
      for (Index i = 0; i < chunk.count; ++i) out[i] = values[i] + (reaction_ ? out[i] : 0);
    });
  }
  clear_known_nodes(problem.grid, problem.grid.points(), terms);
}

void ExplicitTerms::add(double weight, Level level, const Vector& u, Vector& sum) {
  const Clock& clock = *body_.problem().clock;
  u_ = u;
  std::swap(now_, before_);
  evaluate(clock.at(level), now_);
  clear_known_nodes(body_.grid(), body_.grid().points(), u_);
  weight /= body_.properties().capacity()[{}];
  const bool extrapolates = clock.theta(level) == 0.5 && level > 0;
  add_scaled(extrapolates ? 1.5 * weight : weight, now_, sum);
  if (extrapolates) add_scaled(-0.5 * weight, before_, sum);
}

std::optional<Instant> ExplicitTerms::watch(Instant reached, const Vector& u) {
  add_scaled(-1, u, u_);
  const double turn = dot(u_, change_);
  std::swap(u_, change_);
  watch_.note(reached, dot(change_, change_), turn, dot(u, u));
  return watch_.unstable();
}

}  // namespace modejump
