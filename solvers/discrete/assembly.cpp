#include "solvers/discrete/assembly.hpp"

#include <algorithm>

namespace modejump {
namespace {

/// The points within `degree` steps of one point: the entries in a row of P(A).
double row_entries(int rank, int degree) {
  double entries = 0;
  double term = 1;
  for (int k = 0; k <= std::min(rank, degree); ++k) {
    entries += term;
    term *= 2.0 * (rank - k) * (degree - k) / ((k + 1) * (k + 1));
  }
  return entries;
}

/// A = M^-1 K
SparseMatrix laplacian_of(const Lattice& lattice, const std::vector<Index>& points) {
  std::vector<Index> rows(lattice.size());
  for (Index row = 0; row < std::ssize(points); ++row) rows[points[row]] = row;
  const Box& box = lattice.points;
  SparseMatrix matrix;
  matrix.reserve(points.size() * (2 * box.rank + 1));
  SparseMatrix::Entries entries;
  for (const Index i : points) {
    const Point point = box.point(i);
    entries.emplace_back(rows[i], lattice.leaks[i] / lattice.masses[i]);
    for (int a = 0; a < box.rank; ++a) {
      const Index stride = box.stride(a);
      const Index across = stride * (box.count[a] - 1);
      const Index before = point[a] == 0 ? i + across : i - stride;
      const Index after = point[a] + 1 == box.count[a] ? i - across : i + stride;
      for (const auto& [other, link] : {std::pair{before, before}, std::pair{after, i}}) {
        const double rate = lattice.conductances[a][link] / lattice.masses[i];
        if (rate == 0) continue;
        entries[0].second += rate;
        entries.emplace_back(rows[other], -rate);
      }
    }
    matrix.append_row(entries);
  }
  return matrix;
}

}  // namespace

Assembly::Assembly(const Network& network, double shift, double factor) {
  const Lattice& lattice = network.lattice();
  for (Index i = 0; i < lattice.size(); ++i) {
    if (lattice.masses[i] != 0) points.push_back(i);
  }
  const SparseMatrix laplacian = laplacian_of(lattice, points);
  const Polynomial& p = network.polynomial();
  matrix = SparseMatrix::diagonal_matrix(laplacian.size(), factor * p.coefficient(p.degree()));
  for (int power = p.degree() - 1; power >= 0; --power) {
    matrix = laplacian.times(matrix, factor * p.coefficient(power));
  }
  for (const Tap& tap : network.clamping())
    matrix.diagonal(row_of(tap.index)) += factor * tap.weight;
  for (Index row = 0; row < matrix.size(); ++row) {
    matrix.diagonal(row) += shift;
    for (Index k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      matrix.values[k] *= lattice.masses[points[row]];
    }
  }
}

double Assembly::memory(const Problem& problem) {
  const int rank = problem.grid.rank();
  const auto size = static_cast<double>(problem.grid.points().size());
  // An entry takes two words.
  return 16 * size *
         (row_entries(rank, 1) + std::min(size, row_entries(rank, problem.polynomial.degree())));
}

Index Assembly::row_of(Index point) const {
  return std::lower_bound(points.begin(), points.end(), point) - points.begin();
}

}  // namespace modejump
