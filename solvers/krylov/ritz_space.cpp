#include "solvers/krylov/ritz_space.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace modejump {
namespace {

/// Calls `visit(first, count)` on all threads for pieces of a long vector that stay in cache.
constexpr Index piece = 2048;
template <class Visit>
void for_each_piece(Index size, Visit visit) {
#pragma omp parallel for if (size >= parallel_threshold)
  for (Index first = 0; first < size; first += piece) visit(first, std::min(piece, size - first));
}

void rotate(Vector& x, Vector& y, double cosine, double sine) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    y[i] = sine * std::exchange(x[i], cosine * x[i] - sine * y[i]) + cosine * y[i];
  }
}

/// One sweep of Jacobi's method, which also turns `vectors`. Returns whether anything changed.
bool sweep(std::vector<Vector>& h, std::vector<Vector>& vectors) {
  bool changed = false;
  for (std::size_t q = h.size() - 1; q > 0; --q) {
    for (std::size_t p = q; p-- > 0;) {
      const double first = h[p][p];
      const double second = h[q][q];
      const double coupling = h[p][q];
      if (std::abs(coupling) <=
          epsilon / 4 * std::sqrt(std::abs(first)) * std::sqrt(std::abs(second))) {
        continue;
      }
      changed = true;
      const double half = (second - first) / 2;
      const double tangent = coupling / (half + std::copysign(std::hypot(half, coupling), half));
      const double cosine = 1 / std::sqrt(1 + tangent * tangent);
      rotate(vectors[p], vectors[q], cosine, tangent * cosine);
      rotate(h[p], h[q], cosine, tangent * cosine);
      h[p][p] = first - tangent * coupling;
      h[q][q] = second + tangent * coupling;
      h[p][q] = h[q][p] = 0;
      for (std::size_t i = 0; i < h.size(); ++i) {
        h[i][p] = h[p][i];
        h[i][q] = h[q][i];
      }
    }
  }
  return changed;
}

}  // namespace

double length(std::span<const double> x) {
  const double largest = largest_magnitude(x);
  if (largest == 0 || std::isinf(largest)) return largest;
  double sum = 0;
  for (const double value : x) sum += (value / largest) * (value / largest);
  return largest * std::sqrt(sum);
}

double length(const Model& model, Vector x) {
  const double largest = largest_magnitude(x);
  if (largest == 0 || std::isinf(largest)) return largest;
  for (double& value : x) value /= largest;
  Vector weighted = x;
  model.weigh(weighted);
  return largest * std::sqrt(dot(x, weighted));
}

RitzSpace::RitzSpace(Operator& op, Vector start)
    : operator_(&op), start_{length(op.model(), start)} {
  for (double& value : start) value /= start_[0];
  basis_.push_back(std::move(start));
  absorb(projected_column(0));
}

Vector RitzSpace::project(Vector x) const {
  operator_->model().weigh(x);
  Matrix parts((std::ssize(x) + piece - 1) / piece, Vector(size()));
  for_each_piece(std::ssize(x), [&](Index first, std::size_t count) {
    for (Index i = 0; i < size(); ++i) {
      parts[first / piece][i] = dot({&x[first], count}, {&basis_[i][first], count});
    }
  });
  Vector products(size());
  for (const Vector& part : parts) add_scaled(1, part, products);
  return products;
}

void RitzSpace::add_basis(const Vector& coordinates, std::span<double> x) const {
  for_each_piece(std::ssize(x), [&](Index first, std::size_t count) {
    for (Index i = 0; i < size(); ++i) {
      add_scaled(coordinates[i], {&basis_[i][first], count}, x.subspan(first, count));
    }
  });
}

Vector RitzSpace::in_basis(const Vector& coefficients) const {
  Vector coordinates(size());
  for (Index j = 0; j < size(); ++j) add_scaled(coefficients[j], ritz_[j], coordinates);
  return coordinates;
}

void RitzSpace::add_to(const Vector& coefficients, std::span<double> x) const {
  add_basis(in_basis(coefficients), x);
}

double RitzSpace::tap_sum(const Vector& coefficients, Index probe) {
  const Model& model = operator_->model();
  tap_sums_.resize(model.stencils().size());
  Vector& sums = tap_sums_[probe];
  while (std::ssize(sums) < size()) {
    sums.push_back(model.tap_sum(model.stencils()[probe], basis_[sums.size()]));
  }
  return dot(in_basis(coefficients), sums);
}

void RitzSpace::extend(double pole) {
  const Model& model = operator_->model();
  // Of all vectors in the space, this one's solve adds the most that is new.
  Vector mixture = residuals_;
  for (Index j = 0; j < size(); ++j) mixture[j] *= (values_[0] - pole) / (values_[j] - pole);
  Vector right(model.size());
  add_to(mixture, right);
  Vector next(model.size());
  operator_->solve(pole, right, next);

  Vector removed(size());
  const auto orthogonalise = [&] {
    Vector known = project(next);
    scale(-1, known);
    add_basis(known, next);
    add_scaled(1, known, removed);
    return length(known);
  };
  // If the second pass removes as much as it leaves, nothing was new: not even rounding errors.
  orthogonalise();
  const double second_pass = orthogonalise();
  const double remaining = length(model, next);
  complete_ = remaining <= second_pass;
  if (complete_) return;
  for (double& value : next) value /= remaining;
  poles_.push_back(pole);
  basis_.push_back(std::move(next));

  // The old vectors' residuals show in their coupling to the new one. Its own follows from
  // (B - pole) (remaining next - removed) = right, which has none.
  const Vector column = projected_column(size() - 1);
  basis_residuals_ = column;
  basis_residuals_.back() = dot(removed, column) / remaining;
  if (largest_magnitude(basis_residuals_) == 0) basis_residuals_.back() = 1;
  const double total = length(basis_residuals_);
  for (double& value : basis_residuals_) value /= total;
  absorb(column);
}

Vector RitzSpace::projected_column(Index column) const {
  Vector product(basis_[column].size());
  operator_->model().apply(basis_[column], product);
  return project(std::move(product));
}

void RitzSpace::absorb(const Vector& column) {
  const Index last = size() - 1;
  diagonal_.push_back(column[last]);
  start_.resize(size());
  ritz_.emplace_back();
  for (Vector& vector : ritz_) vector.resize(size());
  ritz_[last][last] = 1;

  Matrix projected(size(), Vector(size()));
  for (Index j = 0; j <= last; ++j) {
    if (j < last) projected[j][j] = values_[j];
    projected[j][last] = projected[last][j] = dot(ritz_[j], column);
  }
  diagonalise(std::move(projected));
  if (mixing() > 1e6) turn_basis();
}

void RitzSpace::diagonalise(Matrix projected) {
  constexpr int most_sweeps = 60;  // it converges quadratically, in about five
  for (int count = 0; count < most_sweeps && sweep(projected, ritz_);) ++count;
  std::vector<Index> order(size());
  std::iota(order.begin(), order.end(), Index{0});
  std::sort(order.begin(), order.end(),
            [&](Index i, Index j) { return projected[i][i] < projected[j][j]; });
  Matrix unsorted = std::exchange(ritz_, {});
  values_.clear();
  value_errors_.clear();
  amplitudes_.clear();
  residuals_.clear();
  for (const Index j : order) {
    // Thousands of rotations wear down orthonormality, on which the next theta_j depend.
    Vector& worn = unsorted[j];
    for (const Vector& smoother : ritz_) add_scaled(-dot(smoother, worn), smoother, worn);
    scale(1 / std::sqrt(dot(worn, worn)), worn);
    const Vector& vector = ritz_.emplace_back(std::move(worn));
    values_.push_back(projected[j][j]);
    amplitudes_.push_back(dot(vector, start_));
    residuals_.push_back(dot(vector, basis_residuals_));
    // An entry of the projection has an error relative to the roots of its two diagonal entries.
    double mixed = std::abs(operator_->lowest());
    for (Index i = 0; i < size(); ++i) mixed += vector[i] * vector[i] * std::abs(diagonal_[i]);
    value_errors_.push_back(4 * epsilon * mixed);
  }
}

double RitzSpace::mixing() const {
  double most = 1;
  for (Index j = 0; j < size(); ++j) {
    const double own = 4 * epsilon * (std::abs(values_[j]) + std::abs(operator_->lowest()));
    if (value_errors_[j] > most * own) most = value_errors_[j] / own;
  }
  return most;
}

void RitzSpace::turn_basis() {
  for_each_piece(std::ssize(basis_[0]), [&](Index first, std::size_t count) {
    Matrix turned(size(), Vector(count));
    for (Index j = 0; j < size(); ++j) {
      for (Index i = 0; i < size(); ++i)
        add_scaled(ritz_[j][i], {&basis_[i][first], count}, turned[j]);
    }
    for (Index j = 0; j < size(); ++j) std::copy_n(turned[j].begin(), count, &basis_[j][first]);
  });
  start_ = amplitudes_;
  basis_residuals_ = residuals_;
  tap_sums_.clear();
  Matrix projected(size());
  for (Index j = 0; j < size(); ++j) {
    std::fill(ritz_[j].begin(), ritz_[j].end(), 0.0);
    ritz_[j][j] = 1;
    projected[j] = projected_column(j);
    diagonal_[j] = projected[j][j];
    for (Index i = 0; i < j; ++i) projected[i][j] = projected[j][i];
  }
  diagonalise(std::move(projected));
}

}  // namespace modejump
