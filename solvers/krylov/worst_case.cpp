#include "solvers/krylov/worst_case.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace modejump {
namespace {

/// Adds points strictly between `low` and `high`. They are evenly spaced in
/// log((x - left) / (right - x)), because responses have their fine features near the two ends.
void add_samples(double low, double high, double left, double right, int least_parts,
                 Vector& samples) {
  if (!(high > low)) return;
  const double first = (low - left) / (right - low);
  const double span = std::log((high - left) / (right - high) / first);
  const int parts = std::max(least_parts, static_cast<int>(std::ceil(2.5 * span)));
  for (int i = 1; i < parts; ++i) {
    const double odds = first * std::exp(span * i / parts);
    samples.push_back(left + (right - left) * odds / (1 + odds));
  }
}

/// x - y, but never less than its rounding error.
double distance(double x, double y) {
  const double least = epsilon * std::abs(y) + 1e-290;
  return std::abs(x - y) > least ? x - y : std::copysign(least, x - y);
}

/// The products c_j a_j. They are also the weights of rational interpolation: theta_j's distances
/// from the poles over those from the other values. Only in that form do they cancel cleanly.
Vector interpolation_weights(const RitzSpace& space) {
  const Vector& values = space.values();
  Vector weights(values.size(), 1.0);
  std::vector<int> exponents(values.size());
  Vector products = space.residuals();
  for (Index j = 0; j < space.size(); ++j) {
    products[j] *= space.amplitudes()[j];
    for (Index i = 0; i + 1 < space.size(); ++i) {
      const double apart =
          i < j ? distance(values[j], values[i]) : -distance(values[i + 1], values[j]);
      int exponent = 0;
      weights[j] = std::frexp(weights[j] * ((values[j] - space.poles()[i]) / apart), &exponent);
      exponents[j] += exponent;
    }
  }
  const int highest = *std::max_element(exponents.begin(), exponents.end());
  for (Index j = 0; j < space.size(); ++j)
    weights[j] = std::ldexp(weights[j], exponents[j] - highest);
  scale(length(products) / length(weights), weights);
  return weights;
}

/// The factors of f(x) - f(theta_j) in E(x). Their sum is the most that v can hold at x.
Vector shares(const RitzSpace& space, Vector weights, double x) {
  Vector profile = space.residuals();
  double nearest = INFINITY;
  for (const double value : space.values())
    nearest = std::min(nearest, std::abs(distance(x, value)));
  for (Index j = 0; j < space.size(); ++j) {
    const double closeness = nearest / distance(x, space.values()[j]);
    profile[j] *= closeness;
    weights[j] *= closeness;
  }
  const double total = length(profile);
  for (double& weight : weights) weight /= total;
  return weights;
}

}  // namespace

LowEnd narrowed(LowEnd end, const RitzSpace& random, Index coordinates) {
  const double first = random.values()[0];
  if (random.complete()) return {first, first};
  // A random vector holds less than this of a given direction once in a million draws.
  const double least = 1e-6 * length(random.amplitudes()) / std::sqrt(coordinates);
  const Vector weights = interpolation_weights(random);
  for (int halving = 0; halving < 50 && end.bound < first; ++halving) {
    const double middle = (end.bound + first) / 2;
    const Vector parts = shares(random, weights, middle);
    if (!(std::abs(std::accumulate(parts.begin(), parts.end(), 0.0)) <= least)) break;
    end.bound = middle;
  }
  return {end.bound, first};
}

WorstCase::WorstCase(const RitzSpace& space, const Operator& op, LowEnd low_end, bool noisy)
    : space_(space), operator_(op), noisy_(noisy), eigenvalues_(space.values()) {
  const Vector& values = space.values();
  for (Index j = 0; j < space.size(); ++j) {
    // A thousand roundings away, f's rounding errors are independent.
    const double apart = 1e3 * epsilon * (std::abs(values[j]) + std::abs(op.lowest()));
    nudges_.push_back(std::max({space.value_errors()[j], noisy ? apart : 0, 1e-290}));
  }
  for (const int direction : {1, -1}) {
    for (Index j = 0; j < space.size(); ++j)
      eigenvalues_.push_back(values[j] + direction * nudges_[j]);
  }
  eigenvalues_.push_back(std::min(values[0], low_end.witness.value_or(values[0])));
  if (space.complete()) return;

  // E has one hump between two values; beyond them it may be largest at the very end.
  Vector samples{std::min(low_end.bound, values[0]), op.highest()};
  const double left = std::min(op.lowest(), values[0]) - op.gap();
  const double right =
      std::max(op.highest(), values.back()) + std::max(op.gap(), 1e-9 * std::abs(op.highest()));
  add_samples(low_end.bound, values[0], left, right, 8, samples);
  for (Index j = 1; j < space.size(); ++j)
    add_samples(values[j - 1], values[j], left, right, 3, samples);
  add_samples(values.back(), op.highest(), left, right, 8, samples);
  const Vector weights = interpolation_weights(space);
  for (const double sample : samples) {
    eigenvalues_.push_back(sample);
    weights_.push_back(shares(space, weights, sample));
  }
}

Vector WorstCase::noise_of(std::span<const double> f) const {
  const Index k = space_.size();
  Vector noise(k);
  if (!noisy_) return noise;
  // One second difference may vanish by chance, so neighbours share theirs.
  for (Index j = 0; j < k; ++j) {
    const double jitter = std::abs((f[k + j] - f[j]) + (f[2 * k + j] - f[j]));
    for (Index i = std::max<Index>(0, j - 2); i < std::min(k, j + 3); ++i) {
      noise[i] = std::max(noise[i], jitter);
    }
  }
  return noise;
}

Assessment WorstCase::assess(std::span<const double> f) const {
  const Index k = space_.size();
  const Index lowest = 3 * k;
  const Vector& amplitudes = space_.amplitudes();
  const Vector noise = noise_of(f);
  Assessment result;
  Vector drifts;
  Vector noises;
  for (Index j = 0; j < k; ++j) {
    result.coefficients.push_back(f[j] * amplitudes[j]);
    noises.push_back(noise[j] * amplitudes[j]);
    const double change = std::max(std::abs(f[k + j] - f[j]) - 2 * noise[j], 0.0);
    drifts.push_back(change * (space_.value_errors()[j] / nudges_[j]) * amplitudes[j]);
  }
  const double largest = largest_magnitude(f.first(lowest + 1));
  result.size = length(result.coefficients);
  result.greatest = largest * length(amplitudes);
  result.drift = length(drifts);
  result.noise = 2 * length(noises);
  result.rounding = 2 * epsilon * result.greatest + result.drift +
                    (operator_.solve_error() + k * epsilon) * result.size;

  const double stretch = std::sqrt(k * operator_.model().size());
  for (Index s = 0; s < std::ssize(weights_); ++s) {
    const Index at = lowest + 1 + s;
    double sum = 0;
    double blur = 0;  // below this the sum says nothing
    for (Index j = 0; j < k; ++j) {
      sum += weights_[s][j] * (f[at] - f[j]);
      blur += std::abs(weights_[s][j]) *
              (k * epsilon * (std::abs(f[at]) + std::abs(f[j])) + 2 * noise[j]);
    }
    const double bound = std::isfinite(sum - blur) ? stretch * (std::abs(sum) - blur) : INFINITY;
    if (eigenvalues_[at] < eigenvalues_[lowest] && !(std::abs(f[at]) <= 30 * largest)) {
      result.fears_low_end = true;
    }
    if (bound <= result.truncation) continue;
    result.truncation = bound;
    result.worst_eigenvalue = eigenvalues_[at];
  }
  return result;
}

}  // namespace modejump
