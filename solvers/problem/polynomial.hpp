// P(x) = c0 + c1 x + c2 x^2 + ...
#pragma once

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <utility>
#include <vector>

namespace modejump {

class Polynomial {
 public:
  /// Leading zeros are dropped; the zero polynomial keeps one coefficient.
  explicit Polynomial(std::vector<double> coefficients) : c_(std::move(coefficients)) {
    while (c_.size() > 1 && c_.back() == 0) c_.pop_back();
    if (c_.empty()) c_.push_back(0);
  }
  Polynomial(std::initializer_list<double> coefficients) : Polynomial(std::vector(coefficients)) {}

  int degree() const { return static_cast<int>(c_.size()) - 1; }
  const std::vector<double>& coefficients() const { return c_; }
  double coefficient(int power) const { return power <= degree() ? c_[power] : 0; }

  double operator()(double x) const {
    double value = c_.back();
    for (int power = degree() - 1; power >= 0; --power) value = value * x + c_[power];
    return value;
  }

  /// The sum of the terms' absolute values: the scale of the rounding error in P(x).
  double magnitude(double x) const {
    double value = 0;
    for (int power = degree(); power >= 0; --power) {
      value = value * std::abs(x) + std::abs(c_[power]);
    }
    return value;
  }

  /// Whether x is a root, as far as rounding lets one tell.
  bool vanishes(double x) const { return std::abs((*this)(x)) <= 0x1p-49 * magnitude(x); }

  /// Whether P never falls for x >= 0, judged by the coefficients' signs.
  bool rises() const {
    return std::all_of(c_.begin() + 1, c_.end(), [](double c) { return c >= 0; });
  }

  Polynomial scaled(double factor) const {
    std::vector<double> c = c_;
    for (double& coefficient : c) coefficient *= factor;
    return Polynomial(c);
  }

  /// Q(x) = (P(x) - c0) / x. Boundary data b enter the equation as Q(A) b.
  Polynomial quotient() const { return Polynomial(std::vector(c_.begin() + 1, c_.end())); }

 private:
  std::vector<double> c_;
};

}  // namespace modejump
