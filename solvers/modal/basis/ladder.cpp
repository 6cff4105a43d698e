#include "solvers/modal/basis/ladder.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace modejump {

bool Ladder::floats() const {
  return std::all_of(leak.begin(), leak.end(), [](double value) { return value == 0; });
}

double Ladder::eigenvalue(Index mode) const {
  if (mode == 0 && floats()) return 0;
  // Positive numbers are ordered as their bits are.
  const std::uint64_t precision = size() > 1 << 16 ? std::uint64_t{1} << 43 : 1;
  std::uint64_t low = 0;
  auto high = std::bit_cast<std::uint64_t>(HUGE_VAL);
  while (high - low > precision) {
    const std::uint64_t middle = low + (high - low) / 2;
    const auto trial = std::bit_cast<double>(middle);
    Index below = 0;
    eliminate([&](Index i) { return leak[i] - trial * mass[i]; },
              [&](Index, double pivot, double, double) { below += pivot > 0 ? 0 : 1; });
    (below > mode ? high : low) = middle;
  }
  return std::bit_cast<double>(high);
}

std::vector<double> lumped(const Axis& axis, const ByCell& property) {
  std::vector<double> sums(axis.points());
  for (Index cell = 0; cell < axis.cells; ++cell) {
    const double value = property(cell);
    const double width = axis.width(cell);
    if (axis.centering == Centering::cell) {
      sums[cell] = value * axis.measure(axis.edge(cell), width);
    } else {
      sums[cell] += value * axis.measure(axis.edge(cell), width / 2);
      sums[(cell + 1) % axis.points()] += value * axis.measure(axis.centre(cell), width / 2);
    }
  }
  sums.erase(sums.begin(), sums.begin() + axis.first_unknown());
  sums.resize(axis.unknowns());
  return sums;
}

double wall_gain(const Axis& axis, int side) {
  const Index cell = side * (axis.cells - 1);
  const double width = axis.width(cell);
  const double area = axis.area(axis.edge(cell + side));
  if (axis.centering == Centering::node) {
    return axis.fixes_value(side) ? axis.area(axis.centre(cell)) / width : area;
  }
  return area / (axis.fixes_value(side) ? width / 2 : 1 + axis.beta[side] * width / 2);
}

Ladder ladder_of(const Axis& axis, const ByCell& conductivity, const ByCell& resistance) {
  const Index size = axis.unknowns();
  Ladder ladder{lumped(axis, [](Index) { return 1.0; }), std::vector<double>(size),
                std::vector<double>(size)};
  const auto half_cell = [&](Index cell) { return axis.width(cell) / 2 / conductivity(cell); };
  const Index links = axis.periodic() && size > 1 ? size : size - 1;
  for (Index i = 0; i < links; ++i) {
    const Index cell = axis.first_unknown() + i;
    ladder.link[i] = axis.centering == Centering::node
                         ? axis.area(axis.centre(cell)) / (2 * half_cell(cell))
                         : axis.area(axis.edge(cell + 1)) / (half_cell(cell) + resistance(cell) +
                                                             half_cell((cell + 1) % axis.cells));
  }
  for (const int side : {0, 1}) {
    ladder.leak[side * (size - 1)] += conductivity(side * (axis.cells - 1)) *
                                      wall_gain(axis, side) *
                                      (axis.fixes_value(side) ? 1 : axis.beta[side]);
  }
  return ladder;
}

Ladder ladder_of(const Axis& axis) {
  return ladder_of(
      axis, [&](Index) { return axis.conductivity; }, [](Index) { return 0.0; });
}

}  // namespace modejump
