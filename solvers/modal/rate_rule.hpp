// Stands a few hundred rates in for all the modes.
//
// Every response is a smooth function of the rate P(lambda) / m. Chebyshev interpolation reproduces
// it to rounding on panels that are graded geometrically from where the longest-lived modes are:
// the spectrum's low end, and its high end too under a scheme that can ring. So a schedule is
// evaluated at the panels' nodes alone, and a probe is a short sum over them. The error is relative
// to the largest response at that instant, however small.
#pragma once

#include <span>
#include <vector>

#include "solvers/modal/basis/spectrum.hpp"
#include "solvers/modal/separable.hpp"

namespace modejump {

class RateRule {
 public:
  /// For this process's modes. Both arguments must outlive the rule.
  RateRule(const SeparableProblem& problem, const Spectrum& spectrum);

  /// P at the nodes.
  const std::vector<double>& symbols() const { return symbols_; }
  std::vector<double> rates() const;

  /// For each array of coefficients, weights on the nodes such that, for any response f, their sum
  /// with f at the nodes equals the sum over modes of f times the coefficients times `shape`.
  std::vector<std::vector<double>> project(std::span<const double* const> arrays,
                                           const Separable& shape) const;
  /// Adds `scale` f `coefficients` to `out`, given f at the nodes.
  void add_product(std::span<const double> at_nodes, double scale, const double* coefficients,
                   double* out) const;

 private:
  template <class Visit>
  void for_each_run(const ModeRow& row, Visit visit) const;
  void place_nodes();
  /// Adds a row's Chebyshev moments: for each panel, those of one array after another.
  void add_moments(const ModeRow& row, std::span<const double* const> arrays,
                   const Separable& shape, double* moments, double* work) const;

  const SeparableProblem* problem_;
  const Spectrum* spectrum_;
  double lowest_ = 0;
  double highest_ = 0;           ///< infinite if no panels start there
  std::vector<int> first_node_;  ///< by panel; empty if every mode is its own node
  std::vector<double> symbols_;
};

}  // namespace modejump
