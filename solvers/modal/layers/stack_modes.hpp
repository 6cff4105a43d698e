// A stack in time. The ladders at the panels' nodes are diagonalised, and their eigenvalues then
// take the place of a box's: any response is known once it is known at those rates.
#pragma once

#include <span>
#include <vector>

#include "solvers/modal/basis/ladder_modes.hpp"
#include "solvers/modal/layers/layered_field.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

class StackModes {
 public:
  /// For this process's lateral modes. The stack and the spectrum must outlive this.
  StackModes(const Stack& stack, const Spectrum& lateral, Scheme scheme,
             const Progress& progress = {});

  /// The bytes held, without any fields.
  static double memory(const Grid& grid, int stack_axis, int ranks);

  /// The rates, rising. Responses and weights follow their order.
  const Spectrum& rates() const { return rates_; }
  std::span<const double> rate_list() const { return rates_.basis(0).eigenvalues(); }
  Index size() const { return std::ssize(places_); }

  LayeredField state(const double* coefficients) const;
  LayeredField forcing(const double* coefficients) const;
  /// For what a probe reads of each coefficient.
  LayeredField reading(const double* coefficients) const;

  /// Writes the coefficients of the sum of the fields' responses. These are given at all
  /// rates, for one field after another.
  void respond(std::span<const LayeredField> fields, const double* responses, double* out) const;
  /// For one field after another, the weights on the rates whose sum with a response is what the
  /// probe reads of it.
  std::vector<double> fold(const LayeredField& probe, std::span<const LayeredField> fields) const;
  /// About how large the sum of the fields, each times a response, is in the modes near each rate.
  std::vector<double> amplitudes(std::span<const LayeredField> fields,
                                 const double* responses) const;

 private:
  class PanelWork;

  Spectrum diagonalise(const Progress& progress);

  const Stack* stack_;
  const Spectrum* lateral_;
  Index stride_;
  std::vector<LateralMode> modes_;
  std::vector<Panel> panels_;
  std::vector<std::vector<double>> vectors_;  ///< by node
  std::vector<Index> places_;                 ///< among the rates, of each node's eigenvalues
  Spectrum rates_;
};

}  // namespace modejump
