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

KrylovSpace::KrylovSpace(Resolvent& resolvent, Vector start)
    : resolvent_(&resolvent), start_{length(start, resolvent.model().weights())} {
  for (double& value : start) value /= start_[0];
  basis_.push_back(std::move(start));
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

/// Any vector of the space leads to the same next one, but most do so through cancellation. So each
/// pole goes on from its own last vector, as in extended Krylov methods.
Vector KrylovSpace::continuation(double pole) const {
  const auto remoteness = [&](double other) {
    const double ratio = (resolvent_->lowest() - other) / (resolvent_->lowest() - pole);
    return ratio > 0 ? std::max(ratio, 1 / ratio) : HUGE_VAL;
  };
  const auto nearest = std::min_element(latest_.begin(), latest_.end(), [&](auto& a, auto& b) {
    return remoteness(a.first) < remoteness(b.first);
  });
  Vector coordinates = latest_.empty() ? Vector{1} : nearest->second;
  Vector vector = zero_vector(resolvent_->model().size());
  add_to(coordinates, vector);

  // A pole far beyond the vector's own rates would return it all but unchanged. B times the vector
  // leads to the same place.
  const RitzPairs& pairs = ritz_pairs();
  double rate = 0;
  for (Index j = 0; j < size(); ++j) {
    rate +=
        std::pow(dot(coordinates, pairs.vectors[j]), 2) * (pairs.values[j] - resolvent_->lowest());
  }
  if (std::abs(resolvent_->lowest() - pole) <= 100 * rate) return vector;
  Vector product = zero_vector(vector.size());
  resolvent_->model().apply(vector, product);
  add_scaled(-resolvent_->lowest(), vector, product);
  return product;
}

void KrylovSpace::extend(double pole) {
  Vector next = continuation(pole);
  resolvent_->solve_each(pole, {&next, 1});
  extend(pole, std::move(next));
}

void KrylovSpace::extend(double pole, Vector next) {
  const Model& model = resolvent_->model();
  const auto orthogonalise = [&] {
    Vector known = weighted_products(next, model.weights(), basis_);
    scale(-1, known);
    add_to(known, next);
    if (model.floating_pieces() == 0) return length(known);
    return std::hypot(length(known), length(model.take_floating_part(next), model.weights()));
  };
  // Twice is enough (Kahan and Parlett). If the second pass removes as much as it leaves, nothing
  // was new: not even rounding errors.
  orthogonalise();
  const double second_pass = orthogonalise();
  const double remaining = length(next, model.weights());
  invariant_ = remaining <= second_pass;
  if (invariant_) return;
  for (double& value : next) value /= remaining;
  basis_.push_back(std::move(next));
  poles_.push_back(pole);
  latest_[pole].assign(size(), 0.0);
  latest_[pole].back() = 1;
  absorb_last_vector();
}

Vector KrylovSpace::projected_column(Index column) const {
  return resolvent_->model().products(basis_[column], std::span(basis_).first(column + 1));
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
  for (const Vector& vector : pairs.vectors) {
    pairs.amplitudes.push_back(dot(vector, start_));
    // An entry of the projection has an error relative to the roots of its two diagonal entries.
    double mixed = std::abs(resolvent_->lowest());
    for (Index i = 0; i < size(); ++i) mixed += vector[i] * vector[i] * std::abs(diagonal_[i]);
    pairs.errors.push_back(4 * epsilon * mixed);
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
  for (auto& [pole, coordinates] : latest_) follow(coordinates);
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
  finish(pairs, std::move(projected));
  aligned_size_ = size();
}

}  // namespace modejump
