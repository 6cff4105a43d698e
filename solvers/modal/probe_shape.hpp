// What a probe reads of each mode.
#pragma once

#include "solvers/discrete/probe_stencil.hpp"
#include "solvers/modal/transform/transform.hpp"

namespace modejump {

class ProbeShape {
 public:
  /// Collective.
  ProbeShape(const Transform& transform, const ProbeStencil& stencil);

  /// The probe reads `factors` times this of the coefficients of this process's modes. It returns
  /// either those themselves, or `buffer`.
  const double* weigh(const double* coefficients, Array& buffer) const;
  const Separable& factors() const { return factors_; }
  bool is_product() const { return rest_.absent(); }
  /// What it reads of each of this process's coefficients.
  Array expanded() const;
  /// The sum over the probe's taps, as far as this process's modes give it.
  double read(const double* coefficients) const;

 private:
  const Spectrum* spectrum_;
  Separable factors_;
  Array rest_;  ///< absent if the taps are a product over the axes, as those of a point are
};

}  // namespace modejump
