// Picks a factorisation, refuses a singular matrix, and forecasts a factor's size.
#include <algorithm>
#include <cmath>
#include <limits>

#include "solvers/linear/direct_solvers.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

/// Rounding gives a singular matrix small pivots of either sign, so factorising it succeeds.
/// Inverse iteration with its rows scaled to unit sums finds the condition number.
void require_regular(const SparseMatrix& matrix, LinearSolver& solver) {
  const Index size = matrix.size();
  Vector x(size);
  Vector right(size);
  for (Index i = 0; i < size; ++i) x[i] = std::fmod(0.6180339887498949 * (i + 1) * (i + 1), 1.0);
  for (int iteration = 0; iteration < 2; ++iteration) {
    const double largest = largest_magnitude(x);
    for (Index i = 0; i < size; ++i) right[i] = x[i] / largest * matrix.absolute_row_sum(i);
    solver.solve(right, x);
  }
  if (largest_magnitude(x) * std::numeric_limits<double>::epsilon() > 0.25) throw_singular();
}

}  // namespace

void throw_singular() {
  throw InputError(
      "equation",
      "the sparse matrix is singular to rounding; if P vanishes at an eigenvalue, "
      "change a coefficient or time.dt; otherwise the walls are too nearly insulating or "
      "the cells too fine for a factorisation");
}

std::unique_ptr<LinearSolver> factorise(SparseMatrix matrix) {
  std::vector<Index> order;
  return factorise(std::move(matrix), order, {});
}

std::unique_ptr<LinearSolver> factorise(SparseMatrix matrix, std::vector<Index>& order,
                                        const Poll& poll) {
  auto solver = try_cholesky(matrix, order, poll);
  if (!solver) solver = make_pivoted_lu(matrix);
  require_regular(matrix, *solver);
  return solver;
}

double factor_entries(const Grid& grid, int degree) {
  // Nested dissection: halve the longest axis again and again. A separator, `degree` planes thick,
  // fills in completely and couples to the cut faces around its box.
  std::vector<double> lengths;
  std::vector<double> cut_faces;
  double volume = 1;
  for (const Axis& axis : grid.axes) {
    lengths.push_back(axis.unknowns());
    cut_faces.push_back(axis.periodic() ? 2 : 0);
    volume *= lengths.back();
  }
  double entries = volume;
  for (double boxes = 1; volume > 1; boxes *= 2, volume /= 2) {
    const auto longest = std::max_element(lengths.begin(), lengths.end()) - lengths.begin();
    const double separator = volume * std::min(1.0, degree / lengths[longest]);
    double around = 0;
    for (int a = 0; a < grid.rank(); ++a) around += cut_faces[a] * degree * volume / lengths[a];
    entries += boxes * separator * (separator / 2 + around);
    lengths[longest] /= 2;
    cut_faces[longest] = 1 + cut_faces[longest] / 2;
  }
  // Measured: the orderings in use beat such straight cuts.
  const auto is_long = [](const Axis& axis) { return axis.unknowns() > 2; };
  const bool flat = std::count_if(grid.axes.begin(), grid.axes.end(), is_long) <= 2;
  return entries * (flat && degree == 1 ? 0.75 : 0.44);
}

}  // namespace modejump
