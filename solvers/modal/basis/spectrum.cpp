#include "solvers/modal/basis/spectrum.hpp"

#include "solvers/problem/ranks.hpp"

namespace modejump {

void ModeRow::evaluate(const Polynomial& polynomial, Values& values) const {
  const double base = shift;
  std::fill_n(values.begin(), count, polynomial.coefficients().back());
  for (int power = polynomial.degree() - 1; power >= 0; --power) {
    const double coefficient = polynomial.coefficient(power);
#pragma omp simd
    for (Index i = 0; i < count; ++i) values[i] = values[i] * (base + eigenvalues[i]) + coefficient;
  }
}

void Separable::evaluate(const ModeRow& row, ModeRow::Values& values) const {
  double product = 1;
  for (int a = 1; a < std::ssize(factors); ++a) product *= factors[a][row.start[a]];
  const double* along = &factors[0][row.start[0]];
  for (Index i = 0; i < row.count; ++i) values[i] = product * along[i];
}

Spectrum::Spectrum(const Grid& grid)
    : grid_(grid),
      bases_(grid.axes.begin(), grid.axes.end()),
      modes_(ranks::share(grid.points(), shared_axis(grid))) {}

Spectrum::Spectrum(std::span<const double> eigenvalues) {
  grid_.axes = {bases_.emplace_back(eigenvalues).axis()};
  modes_ = grid_.points();
}

int Spectrum::shared_axis(const Grid& grid) {
  const int slowest = grid.rank() - 1;
  return slowest > 0 && !grid.axes[slowest - 1].layered ? slowest - 1 : slowest;
}

double Spectrum::eigenvalue(const Point& slots, int first_axis) const {
  double sum = 0;
  for (int a = grid_.rank() - 1; a >= first_axis; --a) sum += bases_[a].eigenvalue(slots[a]);
  return sum;
}

ModeRow Spectrum::row_at(Index row, Index first, ModeRow::Values& buffer) const {
  const Index offset = row * modes_.count[0] + first;
  const Point start = modes_.point(offset);
  const Index count = std::min(ModeRow::longest, modes_.count[0] - first);
  return {offset, start, count, bases_[0].eigenvalues(start[0], count, buffer.data()),
          eigenvalue(start, 1)};
}

}  // namespace modejump
