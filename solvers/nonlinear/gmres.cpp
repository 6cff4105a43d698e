// Restarted GMRES (Saad and Schultz, SIAM J. Sci. Stat. Comput. 7, 1986), preconditioned from the
// left so that the residual is measured in the units of u.
#include "solvers/nonlinear/jacobian.hpp"

namespace modejump {
namespace {

/// The least-squares problem of a cycle, kept triangular by Givens rotations.
class Hessenberg {
 public:
  explicit Hessenberg(double norm) : right_{norm} {}

  /// Returns false if the column adds nothing, because K is singular or not finite.
  bool add(std::vector<double> column) {
    const std::size_t j = columns_.size();
    for (std::size_t i = 0; i < j; ++i) rotate(rotations_[i], column[i], column[i + 1]);
    const double length = std::hypot(column[j], column[j + 1]);
    if (!std::isnormal(length)) return false;
    rotations_.push_back({column[j] / length, column[j + 1] / length});
    column[j] = length;
    columns_.push_back(std::move(column));
    right_.push_back(0);
    rotate(rotations_[j], right_[j], right_[j + 1]);
    return true;
  }

  double residual() const { return std::abs(right_.back()); }

  std::vector<double> solution() const {
    std::vector<double> y(right_.begin(), right_.end() - 1);
    for (std::size_t j = y.size(); j-- > 0;) {
      y[j] /= columns_[j][j];
      for (std::size_t i = 0; i < j; ++i) y[i] -= columns_[j][i] * y[j];
    }
    return y;
  }

  /// The residual's coordinates in the basis.
  std::vector<double> remainder() const {
    std::vector<double> left(right_.size());
    left.back() = right_.back();
    for (std::size_t i = rotations_.size(); i-- > 0;) {
      rotate({rotations_[i][0], -rotations_[i][1]}, left[i], left[i + 1]);
    }
    return left;
  }

 private:
  static void rotate(std::array<double, 2> by, double& a, double& b) {
    const double first = by[0] * a + by[1] * b;
    b = by[0] * b - by[1] * a;
    a = first;
  }

  std::vector<std::vector<double>> columns_;
  std::vector<std::array<double, 2>> rotations_;
  std::vector<double> right_;
};

void divide_by_diagonal(const Jacobian& matrix, const ModeChunk& chunk, double* values) {
  Chunk::Values diagonal;
  matrix.diagonal(chunk, diagonal.data());
  for (Index i = 0; i < chunk.count; ++i) values[i] /= diagonal[i];
}

/// Arnoldi's step: makes the vector after `last`, and returns its column.
std::vector<double> extend_basis(Jacobian& matrix, std::vector<Array>& basis, std::size_t last) {
  const ModeLoop& modes = matrix.system().modes();
  if (basis.size() == last + 1) basis.push_back(matrix.system().make_array());
  Array& next = basis[last + 1];
  modes.combine(1, basis[last], 0, next.data());
  matrix.start_product(next);
  modes.for_each([&](const ModeChunk& chunk) {
    divide_by_diagonal(matrix, chunk, matrix.finish_product(chunk, basis[last], next));
  });
  std::vector<double> column;
  for (std::size_t i = 0; i <= last; ++i) {
    column.push_back(modes.product(basis[i], next));
    modes.combine(-column[i], basis[i], 1, next.data());
  }
  column.push_back(std::sqrt(modes.product(next, next)));
  if (column.back() > 0) modes.combine(1 / column.back(), next, 0, next.data());
  return column;
}

}  // namespace

bool solve_by_gmres(const Iteration& iteration, int restart) {
  Jacobian& matrix = iteration.matrix;
  const ModeLoop& modes = matrix.system().modes();
  std::vector<Array>& basis = iteration.work;
  Array& r = iteration.r;
  if (basis.empty()) basis.push_back(matrix.system().make_array());
  fill(iteration.x, 0);
  modes.for_each([&](const ModeChunk& chunk) { divide_by_diagonal(matrix, chunk, chunk.of(r)); });
  double norm = std::sqrt(modes.product(r, r));
  const double goal = iteration.reduction * norm;
  if (!std::isfinite(norm)) return false;

  for (int products = 0; norm > goal;) {
    modes.combine(1 / norm, r, 0, basis[0].data());
    Hessenberg projected(norm);
    bool goes_on = true;
    for (int j = 0; j < restart && goes_on && projected.residual() > goal; ++j) {
      goes_on =
          projected.add(extend_basis(matrix, basis, j)) && ++products < iteration.most_products;
      iteration.poll();
    }
    const std::vector<double> y = projected.solution();
    for (std::size_t j = 0; j < y.size(); ++j) modes.combine(y[j], basis[j], 1, iteration.x.data());
    if (projected.residual() <= goal) break;
    if (!goes_on || projected.residual() > 0.999 * norm) return false;
    norm = projected.residual();
    const std::vector<double> left = projected.remainder();
    for (std::size_t j = 0; j < left.size(); ++j) {
      modes.combine(left[j], basis[j], j == 0 ? 0 : 1, r.data());
    }
  }
  return true;
}

}  // namespace modejump
