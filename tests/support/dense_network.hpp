// A small object's levels from a dense matrix in extended precision. It is assembled cell by cell,
// and shares nothing with the solvers but the problem and the values of its fields. Elimination
// never subtracts (Grassmann, Taksar and Heyman, 1985), so no contrast costs it a digit.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "solvers/problem/problem.hpp"

namespace modejump::testing {

class DenseNetwork {
 public:
  using Real = long double;
  using Column = std::vector<Real>;

  /// The problem has no polynomial, mask or power, and its voids are staircases.
  explicit DenseNetwork(const Problem& problem);

  /// Whether every piece of the body touches a leak.
  bool is_anchored() const;
  /// At every point, and NaN outside the body. Levels must not fall.
  std::vector<double> at(Instant instant);

  /// Totals over the body for a field like that of `at`.
  Real stored_heat(const std::vector<double>& u) const;
  Real lost_heat(const std::vector<double>& u) const;
  Real source_heat(Instant instant) const;

 private:
  /// `weight` times a load's value at one place.
  struct Datum {
    Index point = 0;
    const Load* load = nullptr;
    Real weight = 0;
  };

  int region_of(const Point& cell) const;
  const Material* material_of(const Point& cell) const;
  Real conductivity(const Point& cell, int axis) const;
  void add_cell(const Point& cell);
  /// `low` and `high` bound the part of the cell that belongs to `point`.
  void add_part(const Point& cell, const Point& point, const Position& low, const Position& high);
  void add_surface(const Point& cell, const Point& point, Face face, Real area);
  Column sum(const std::vector<Datum>& data, Instant instant) const;
  Column known_values(Instant instant) const;
  /// Solves (shift M + K) u = heat, with the known nodes at `known`.
  std::optional<Column> solve(Real shift, Column heat, const Column& known) const;

  const Problem& problem_;
  const Grid& grid_;
  Grid centres_;
  Box points_;
  Column capacities_;
  Column losses_;
  Column leaks_;
  std::vector<Column> conductances_;
  std::vector<Datum> sources_;
  std::vector<Datum> inflows_;
  /// For each node, the values of each surface that holds it.
  std::vector<std::map<const Surface*, std::vector<Datum>>> held_;
  Level level_ = 0;
  Column u_;
};

}  // namespace modejump::testing
