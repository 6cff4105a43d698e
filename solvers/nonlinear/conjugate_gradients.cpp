// Preconditioned conjugate gradients (Hestenes and Stiefel, 1952) on the modes.
//
// With a Laplacian of g, K is self-adjoint in the product that divides by A. A mode whose
// eigenvalue is 0 has no part in that product; nothing else enters its equation, so it comes first.
#include "solvers/nonlinear/jacobian.hpp"

namespace modejump {
namespace {

class ModalGradients {
 public:
  explicit ModalGradients(const Iteration& iteration)
      : matrix_(iteration.matrix),
        modes_(matrix_.system().modes()),
        over_a_(matrix_.system().problem().laplacian_of != nullptr),
        r_(iteration.r),
        x_(iteration.x),
        direction_(iteration.work[0]),
        product_(iteration.work[1]) {}

  /// Returns the residual's square in the preconditioner's norm.
  double start() {
    const auto [mean] = modes_.sum<1>([&](const ModeChunk& chunk) {
      const bool is_null = over_a_ && chunk.eigenvalues[0] == 0;
      Chunk::Values diagonal;
      if (is_null) matrix_.diagonal(chunk, diagonal.data());
      std::fill_n(chunk.of(x_), chunk.count, 0.0);
      std::fill_n(chunk.of(direction_), chunk.count, 0.0);
      std::fill_n(chunk.of(product_), chunk.count, 0.0);
      if (is_null) *chunk.of(direction_) = *chunk.of(product_) = *chunk.of(r_) / diagonal[0];
      return std::array{std::abs(*chunk.of(direction_))};
    });
    if (mean != 0) multiply();
    return advance(1)[0];
  }

  /// The next direction, which is the preconditioned residual plus `beta` times the last.
  void turn(double beta) {
    modes_.for_each([&, beta](const ModeChunk& chunk) {
      Chunk::Values diagonal;
      matrix_.diagonal(chunk, diagonal.data());
      double* r = chunk.of(r_);
      if (over_a_ && chunk.eigenvalues[0] == 0) r[0] = 0;
      double* direction = chunk.of(direction_);
      double* copy = chunk.of(product_);
#pragma omp simd
      for (Index i = 0; i < chunk.count; ++i) {
        copy[i] = direction[i] = r[i] / std::abs(diagonal[i]) + beta * direction[i];
      }
    });
  }

  /// Returns the direction's curvature and its plain square.
  std::array<double, 2> multiply() {
    matrix_.start_product(product_);
    return modes_.sum<2>([&](const ModeChunk& chunk) {
      const double* product = matrix_.finish_product(chunk, direction_, product_);
      const double* direction = chunk.of(direction_);
      Chunk::Values buffer;
      const double* weights = weigh(chunk, buffer);
      double curvature = 0;
      double square = 0;
#pragma omp simd reduction(+ : curvature, square)
      for (Index i = 0; i < chunk.count; ++i) {
        curvature += weights[i] * direction[i] * product[i];
        square += chunk.weights[i] * direction[i] * direction[i];
      }
      return std::array{curvature, square};
    });
  }

  /// Returns the squares of the residual, as `start` does, and of x.
  std::array<double, 2> advance(double alpha) {
    return modes_.sum<2>([&, alpha](const ModeChunk& chunk) {
      Chunk::Values diagonal;
      matrix_.diagonal(chunk, diagonal.data());
      const double* direction = chunk.of(direction_);
      const double* product = chunk.of(product_);
      double* x = chunk.of(x_);
      double* r = chunk.of(r_);
      Chunk::Values buffer;
      const double* weights = weigh(chunk, buffer);
      double residual = 0;
      double square = 0;
#pragma omp simd reduction(+ : residual, square)
      for (Index i = 0; i < chunk.count; ++i) {
        x[i] += alpha * direction[i];
        r[i] -= alpha * product[i];
        residual += weights[i] * r[i] * r[i] / std::abs(diagonal[i]);
        square += chunk.weights[i] * x[i] * x[i];
      }
      return std::array{residual, square};
    });
  }

 private:
  /// Returns the weights of the product in which K is self-adjoint.
  const double* weigh(const ModeChunk& chunk, Chunk::Values& buffer) const {
    if (!over_a_) return chunk.weights.data();
#pragma omp simd
    for (Index i = 0; i < chunk.count; ++i) buffer[i] = chunk.weights[i] / chunk.eigenvalues[i];
    if (chunk.eigenvalues[0] == 0) buffer[0] = 0;
    return buffer.data();
  }

  Jacobian& matrix_;
  const ModeLoop& modes_;
  bool over_a_;
  Array& r_;
  Array& x_;
  Array& direction_;
  Array& product_;
};

}  // namespace

bool solve_by_conjugate_gradients(const Iteration& iteration) {
  while (iteration.work.size() < 2)
    iteration.work.push_back(iteration.matrix.system().make_array());
  ModalGradients method(iteration);
  const double first = method.start();
  const double goal = iteration.reduction * iteration.reduction;
  double residual = first;
  double beta = 0;
  for (int products = 1; products <= iteration.most_products && residual > 0; ++products) {
    method.turn(beta);
    const auto [curvature, stride] = method.multiply();
    if (!(curvature > 0)) return false;
    const double alpha = residual / curvature;
    const auto [left, size] = method.advance(alpha);
    beta = left / residual;
    residual = left;
    // The residual alone hides the modes that the preconditioner underrates, which still move x.
    if (residual <= goal * first && alpha * alpha * stride * beta <= goal * size) return true;
    iteration.poll();
  }
  return residual == 0;
}

}  // namespace modejump
