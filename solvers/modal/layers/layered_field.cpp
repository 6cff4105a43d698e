#include "solvers/modal/layers/layered_field.hpp"

#include <algorithm>
#include <cmath>

namespace modejump {
namespace {

/// Whether the two differ by no more than the rounding of a transform. `peak` is where the layer is
/// largest.
bool is_multiple(const std::vector<double>& layer, Index peak, const std::vector<double>& pattern) {
  if (pattern[peak] == 0) return false;
  const double own_unit = 1 / layer[peak];
  const double unit = 1 / pattern[peak];
  constexpr double tolerance = 2e-15;
  double squares = 0;
  double misfit = 0;
  for (std::size_t i = 0; i < layer.size(); ++i) {
    const double value = layer[i] * own_unit;
    const double difference = value - pattern[i] * unit;
    if (!(std::abs(difference) <= 4 * tolerance)) return false;
    squares += value * value;
    misfit += difference * difference;
  }
  return misfit <= tolerance * tolerance * squares;
}

}  // namespace

LayeredField::LayeredField(const double* coefficients, std::span<const LateralMode> modes,
                           Index stride, std::span<const double> weights)
    : layers_(weights.size()) {
  std::vector<double> layer;
  for (Index z = 0; z < std::ssize(layers_); ++z) {
    layer.resize(modes.size());
    Index peak = 0;
    double largest = 0;
    for (Index i = 0; i < std::ssize(modes); ++i) {
      layer[i] = coefficients[modes[i].offset + z * stride];
      if (std::abs(layer[i]) <= largest) continue;
      largest = std::abs(layer[i]);
      peak = i;
    }
    if (largest == 0) continue;
    const auto same = std::find_if(patterns_.begin(), patterns_.end(), [&](const auto& pattern) {
      return is_multiple(layer, peak, pattern);
    });
    layers_[z] = {same - patterns_.begin(), weights[z]};
    if (same == patterns_.end()) {
      patterns_.push_back(std::exchange(layer, {}));
    } else {
      layers_[z].weight *= layer[peak] / (*same)[peak];
    }
  }
}

void LayeredField::write_profiles(const Panel& panel, double* out, Index stride) const {
  const Index columns = rank(panel);
  for (Index z = 0; z < std::ssize(layers_) && columns > 0; ++z) {
    const auto [number, factor] = layers_[z];
    double* row = out + z * stride;
    if (is_narrow(panel)) {
      for (Index i = 0; i < columns; ++i) row[i] = factor * patterns_[number][panel.first + i];
    } else {
      std::fill_n(row, columns, 0.0);
      row[number] = factor;
    }
  }
}

void LayeredField::write_pattern(const Panel& panel, Index number, Index first, Index count,
                                 double* out) const {
  if (is_narrow(panel)) {
    for (Index i = 0; i < count; ++i) out[i] = first + i == number ? 1 : 0;
  } else {
    std::copy_n(&patterns_[number][panel.first + first], count, out);
  }
}

}  // namespace modejump
