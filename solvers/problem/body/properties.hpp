// The materials' properties, cell by cell. In a void they mean nothing.
#pragma once

#include <vector>

#include "solvers/problem/body/layout.hpp"

namespace modejump {

class Properties {
 public:
  /// Throws InputError, naming the place, for a value that is not positive and finite.
  Properties(const Problem& problem, const RegionLayout& layout, std::vector<Remark>& remarks);

  /// The most bytes that it holds.
  static double memory(const Problem& problem);

  const CellArray<double>& conductivity(int axis) const {
    return conductivities_[isotropic() ? 0 : axis];
  }
  /// Whether no material has a conductivity for each axis.
  bool isotropic() const { return conductivities_.size() == 1; }
  /// Density times specific heat; 1 in a steady problem.
  const CellArray<double>& capacity() const { return capacity_; }
  const CellArray<double>& loss() const { return loss_; }
  bool varies_along(int axis) const;
  bool varies() const;

 private:
  std::vector<CellArray<double>> conductivities_;
  CellArray<double> capacity_ = 1;
  CellArray<double> loss_;
};

}  // namespace modejump
