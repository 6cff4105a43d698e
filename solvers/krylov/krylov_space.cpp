#include "solvers/krylov/krylov_space.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace modejump {

void RitzPairs::add_to(std::span<const double> coefficients, std::span<double> coordinates) const {
  for (std::size_t j = 0; j < vectors.size(); ++j) {
    if (coefficients[j] != 0) add_scaled(coefficients[j], vectors[j], coordinates);
  }
}

KrylovSpace::KrylovSpace(Resolvent& resolvent, std::span<const double> start)
    : resolvent_(&resolvent), start_{length(start, resolvent.model().weights())} {
  basis_.append(start, start_[0]);
  arrivals_.push_back({.coordinates = {1}});
  absorb_last_vector();
}

void KrylovSpace::add_to(std::span<const double> coordinates, std::span<double> x) const {
  add_combination(coordinates, basis_, x);
}

double KrylovSpace::tap_sum(int probe, std::span<const double> coordinates) {
  const Model& model = resolvent_->model();
  tap_sums_.resize(model.stencils().size());
  Vector& sums = tap_sums_[probe];
  while (std::ssize(sums) < size()) sums.push_back(model.tap_sum(probe, basis_[sums.size()]));
  return dot(coordinates, sums);
}

/// Any vector of the space leads to the same next one, but most do so through cancellation, which
/// magnifies the errors of all solves so far. The best is orthogonal to those whose answers the
/// space holds already (Ruhe, Rational Krylov: a practical algorithm, 1998).
Vector KrylovSpace::best_continuation(double pole) const {
  Vector best{1};
  for (Index j = 1; j < size(); ++j) {
    const Arrival& arrival = arrivals_[j];
    const double apart = poles_[j - 1] - pole;
    const double along = dot(best, arrival.right) + apart * dot(best, arrival.answer);
    const double across = apart * arrival.answer[j];
    const double radius = std::hypot(along, across);
    scale(radius > 0 ? -across / radius : 0, best);
    best.push_back(radius > 0 ? along / radius : 1);
  }
  return best;
}

void KrylovSpace::continuation(double pole, Vector& vector) {
  coming_ = {.right = best_continuation(pole), .answer = Vector(size())};
  Vector coordinates(size());
  for (Index j = 0; j < size(); ++j) {
    if (coming_.right[j] != 0) add_scaled(coming_.right[j], arrivals_[j].coordinates, coordinates);
  }
  fill(vector, 0);
  add_to(coordinates, vector);

  // A pole far beyond the vector's own rates would return it all but unchanged. B times the vector
  // leads to the same place.
  const RitzPairs& pairs = ritz_pairs();
  double rate = 0;
  for (Index j = 0; j < size(); ++j) {
    rate +=
        std::pow(dot(coordinates, pairs.vectors[j]), 2) * (pairs.values[j] - resolvent_->lowest());
  }
  if (std::abs(resolvent_->lowest() - pole) <= 100 * rate) return;
  Vector product = zero_vector(vector.size());
  resolvent_->model().apply(vector, product);
  add_scaled(-resolvent_->lowest(), vector, product);
  vector = std::move(product);
  add_scaled(-1, coming_.right, coming_.answer);
  scale(pole - resolvent_->lowest(), coming_.right);
}

double KrylovSpace::inexactness(std::span<const double> coordinates) const {
  double tail = 0;
  double sum = 0;
  const auto first_loose = std::find_if(arrivals_.begin(), arrivals_.end(),
                                        [](const Arrival& arrival) { return arrival.error > 0; });
  for (auto arrival = arrivals_.end(); arrival != first_loose;) {
    --arrival;
    tail = std::hypot(tail, dot(arrival->coordinates, coordinates));
    sum = std::hypot(sum, arrival->error * tail);
  }
  return sum;
}

void KrylovSpace::extend(double pole, double accuracy) {
  const double full = resolvent_->full_accuracy();
  Vector& right = resolvent_->workspace(1)[0];
  continuation(pole, right);
  const std::span<double> next = basis_.spare(std::ssize(right));
  for (;;) {
    const double error = resolvent_->solve(pole, right, next, accuracy);
    const Remainder remainder = orthogonalise(next);
    if (accuracy <= full) return append(pole, next, remainder, 0);
    // A loose solve that the space all but held leaves only its own error.
    const double own_error = error / remainder.share;
    if (own_error <= 1e-2) return append(pole, next, remainder, own_error);
    accuracy = std::max(full, std::min(accuracy, error) * 1e-4);
  }
}

void KrylovSpace::absorb(double pole, std::span<double> next) {
  append(pole, next, orthogonalise(next), 0);
}

KrylovSpace::Remainder KrylovSpace::orthogonalise(std::span<double> next) const {
  const Model& model = resolvent_->model();
  const auto take_floating_part = [&] {
    return model.floating_pieces() == 0 ? 0
                                        : length(model.take_floating_part(next), model.weights());
  };
  // Twice is enough (Kahan and Parlett). If the second pass removes as much as it leaves, nothing
  // was new: not even rounding errors.
  take_floating_part();
  Vector known = weighted_products(next, model.weights(), basis_);
  Remainder remainder{.known = known};
  scale(-1, known);
  known = add_and_weigh(known, basis_, next, model.weights());
  const double second_pass = std::hypot(length(known), take_floating_part());
  // What is below the rounding of the vector is not worth a pass.
  const double rounding = epsilon / 2 * length(next, model.weights());
  for (double& part : known) part = std::abs(part) < rounding ? 0 : -part;
  add_to(known, next);
  const double remaining = length(next, model.weights());
  if (remaining <= second_pass) return {};
  remainder.length = remaining;
  remainder.share = remaining / std::hypot(length(remainder.known), remaining);
  return remainder;
}

void KrylovSpace::append(double pole, std::span<const double> next, const Remainder& remainder,
                         double error) {
  invariant_ = remainder.length == 0;
  if (invariant_) return;
  basis_.append(next, remainder.length);
  poles_.push_back(pole);
  for (std::size_t j = 0; j < arrivals_.size(); ++j) {
    coming_.answer[j] += dot(arrivals_[j].coordinates, remainder.known);
  }
  coming_.answer.push_back(remainder.length);
  coming_.error = error;
  arrivals_.push_back(coming_);
  for (Arrival& arrival : arrivals_) arrival.coordinates.resize(size());
  arrivals_.back().coordinates.back() = 1;
  absorb_last_vector();
}

Vector KrylovSpace::projected_column(Index column) const {
  return resolvent_->model().products(basis_[column], BasisView(basis_).first(column + 1));
}

void KrylovSpace::absorb_last_vector() {
  const Index last = size() - 1;
  const Vector column = projected_column(last);
  diagonal_.push_back(column[last]);
  start_.resize(size());
  RitzPairs pairs = history_.empty() ? RitzPairs{} : ritz_pairs();
  pairs.vectors.emplace_back();
  for (Vector& vector : pairs.vectors) vector.resize(size());
  pairs.vectors[last][last] = 1;

  Rows projected(size(), Vector(size()));
  for (Index j = 0; j <= last; ++j) {
    if (j < last) projected[j][j] = pairs.values[j];
    projected[j][last] = projected[last][j] = dot(pairs.vectors[j], column);
  }
  finish(pairs, std::move(projected));
  bool blurred = false;
  for (Index j = 0; j <= last; ++j) {
    blurred |=
        pairs.errors[j] > 1e-9 * (std::abs(pairs.values[j]) + std::abs(resolvent_->lowest()));
  }
  history_.push_back(std::move(pairs));
  if (blurred) align();
}

void KrylovSpace::finish(RitzPairs& pairs, Rows projected) const {
  pairs.values = diagonalise(std::move(projected), pairs.vectors);
  pairs.amplitudes.clear();
  pairs.errors.clear();
  // The rotations for each new vector add their rounding, until `align` starts afresh.
  const double rounding = 2 * epsilon * std::sqrt(4 + size() - aligned_size_);
  for (const Vector& vector : pairs.vectors) {
    pairs.amplitudes.push_back(dot(vector, start_));
    // An entry of the projection has an error relative to the roots of its two diagonal entries.
    double mixed = std::abs(resolvent_->lowest());
    for (Index i = 0; i < size(); ++i) mixed += vector[i] * vector[i] * std::abs(diagonal_[i]);
    pairs.errors.push_back(rounding * mixed);
  }
}

void KrylovSpace::align() {
  const Rows turn = ritz_pairs().vectors;
  recombine(turn, basis_);
  const auto follow = [&](Vector& coordinates) {
    Vector turned;
    for (const Vector& row : turn) turned.push_back(dot(coordinates, row));
    coordinates = std::move(turned);
  };
  follow(start_);
  for (Arrival& arrival : arrivals_) follow(arrival.coordinates);
  for (RitzPairs& pairs : history_)
    std::for_each(pairs.vectors.begin(), pairs.vectors.end(), follow);
  tap_sums_.clear();

  RitzPairs& pairs = history_.back();
  Rows projected(size());
  for (Index j = 0; j < size(); ++j) {
    std::fill(pairs.vectors[j].begin(), pairs.vectors[j].end(), 0.0);
    pairs.vectors[j][j] = 1;
    projected[j] = projected_column(j);
    projected[j].resize(size());
    diagonal_[j] = projected[j][j];
    for (Index i = 0; i < j; ++i) projected[i][j] = projected[j][i];
  }
  aligned_size_ = size();
  finish(pairs, std::move(projected));
}

}  // namespace modejump
