#include "solvers/krylov/resolvent.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/discrete/refinement.hpp"

namespace modejump {

Resolvent::Resolvent(const Model& model, Poll poll)
    : model_(model), poll_(poll ? std::move(poll) : [] {}), bounds_(model.bounds()) {}

double Resolvent::pole_below(double distance, double alike) {
  return nearest_pole(lowest(), -1, distance, alike);
}

double Resolvent::pole_above(double distance) { return nearest_pole(highest(), 1, distance, 0); }

double Resolvent::nearest_pole(double edge, double direction, double distance, double alike) {
  // Further poles all act alike. Nearer ones would only serve answers that have left the range of
  // double precision.
  const double offset = std::max(std::abs(edge), std::abs(model_.floating_rate()));
  distance = std::min(distance, 4 * (highest() - lowest()) + offset);
  distance = std::max({distance, 1e-3 * offset, 1e-30 * (highest() - lowest()), 1e-290});
  while (!model_.can_solve(direction * (edge + direction * distance), -direction)) distance *= 4;

  double choice = edge + direction * distance;
  double least_ratio = 6;  // a pole that far off takes about a third more solves
  distance = std::max(distance, alike);
  for (const auto& [pole, solver] : systems_) {
    if (direction * (pole - edge) <= 0) continue;
    const double own = std::max(direction * (pole - edge), alike);
    const double ratio = std::max(own / distance, distance / own);
    if (ratio >= least_ratio) continue;
    least_ratio = ratio;
    choice = pole;
  }
  systems_.try_emplace(choice);
  return choice;
}

std::span<Vector> Resolvent::workspace(Index count) {
  while (std::ssize(workspace_) < count) workspace_.push_back(zero_vector(model_.size()));
  return std::span(workspace_).first(count);
}

/// It is positive definite, and so above the spectrum it is pole - B.
LinearSolver& Resolvent::system(double pole) {
  auto& solver = systems_.at(pole);
  const double sign = pole < lowest() ? 1 : -1;
  if (!solver) solver = make_refined_system(model_, -sign * pole, sign, poll_);
  return *solver;
}

void Resolvent::require_solved(double pole, double gain) {
  // A rough right side has a far smaller answer than its own rounding error may have.
  const double distance = pole > highest() ? pole - highest() : lowest() - pole;
  const double rounding = 100 * epsilon / distance / gain;
  require_accuracy(system(pole), std::fmax(model_.problem().tolerance, rounding));
}

double Resolvent::solve(double pole, std::span<const double> right, std::span<double> x,
                        double accuracy) {
  poll_();
  fill(x, 0);
  LinearSolver& solver = system(pole);
  if (solver.measures_error()) {
    solver.approximate(right, x, accuracy);
  } else {
    solver.solve(right, x);
    require_solved(pole, largest_magnitude(x) / largest_magnitude(right));
  }
  if (pole > highest()) scale(-1, x);
  ++solves_;
  return solver.measures_error() ? solver.error().value_or(0) : 0;
}

double Resolvent::solve_steady(std::span<const double> right, std::span<double> x) {
  const auto solver = model_.shifted(0, 1, poll_);
  solver->approximate(right, x, 0);
  ++solves_;
  return solver->error().value_or(HUGE_VAL);
}

void Resolvent::solve_each(double pole, std::span<Vector> vectors) {
  if (vectors.size() == 1 || !solves_together(pole)) {
    for (Vector& x : vectors) solve(pole, Vector(x), x, full_accuracy());
    return;
  }
  poll_();
  Vector sizes;
  for (const Vector& right : vectors) sizes.push_back(largest_magnitude(right));
  system(pole).solve_each(vectors);
  double gain = HUGE_VAL;
  for (std::size_t v = 0; v < vectors.size(); ++v) {
    gain = std::fmin(gain, largest_magnitude(vectors[v]) / sizes[v]);
    if (pole > highest()) scale(-1, vectors[v]);
  }
  require_solved(pole, gain);
  solves_ += std::ssize(vectors);
}

void Resolvent::solve_each_to_rounding(double pole, std::span<Vector> vectors) {
  std::vector<Vector> residuals(vectors.begin(), vectors.end());
  solve_each(pole, vectors);
  Vector work(model_.size());
  for (std::size_t v = 0; v < vectors.size(); ++v) {
    model_.apply(vectors[v], work);
    for (std::size_t i = 0; i < work.size(); ++i) {
      residuals[v][i] = residuals[v][i] + pole * vectors[v][i] - work[i];
    }
  }
  if (vectors.size() > 1 && solves_together(pole)) {
    system(pole).solve_each(residuals);
  } else {
    for (Vector& residual : residuals) {
      std::fill(work.begin(), work.end(), 0.0);
      system(pole).approximate(residual, work, 1e-4);
      residual.swap(work);
    }
  }
  for (std::size_t v = 0; v < vectors.size(); ++v) {
    add_scaled(pole > highest() ? -1 : 1, residuals[v], vectors[v]);
  }
}

}  // namespace modejump
