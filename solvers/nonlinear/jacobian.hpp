// The matrix of an implicit step or a Newton step, K = shift + rate - dN/du, applied through the
// transforms. With the terms' slopes replaced by constants it is diagonal, which preconditions it.
#pragma once

#include <optional>
#include <vector>

#include "solvers/nonlinear/system.hpp"

namespace modejump {

class Jacobian {
 public:
  explicit Jacobian(SemilinearSystem& system);

  /// The arrays that it holds.
  static double fields(const Problem& problem);
  /// Whether K is self-adjoint: as it stands for a reaction alone, and over A for a Laplacian
  /// alone.
  static bool is_symmetric(const Problem& problem);

  SemilinearSystem& system() const { return system_; }

  /// Collective. `SemilinearSystem::evaluate`, which also takes the slopes at this u.
  double evaluate(Instant instant, double shift, Array& coefficients);

  /// Whether the reaction has a slope there, but one that single precision cannot hold.
  bool has_faded() const { return mean_slope_ > 0 && mean_slope_ < 1e-30; }

  /// Collective. Starts the product with the x of which `work` holds a copy.
  void start_product(Array& work);
  /// Ends it for a chunk of `work`.
  double* finish_product(const ModeChunk& chunk, const Array& x, Array& work) const {
    double* product = system_.finish(chunk, work);
    const double* in = chunk.of(x);
    const double shift = shift_;
#pragma omp simd
    for (Index i = 0; i < chunk.count; ++i)
      product[i] = (shift + chunk.rates[i]) * in[i] - product[i];
    return product;
  }

  /// The diagonal that stands for K. It is kept away from zero, where the slopes' variation counts.
  void diagonal(const ModeChunk& chunk, double* out) const {
    const auto line = diagonal_;  // a copy, which `out` cannot alias
#pragma omp simd
    for (Index i = 0; i < chunk.count; ++i) {
      const double value = line.flat + chunk.rates[i] + line.per_eigenvalue * chunk.eigenvalues[i];
      const double floor = line.least + line.least_per_eigenvalue * chunk.eigenvalues[i];
      out[i] = std::abs(value) > floor ? value : floor;
    }
  }

 private:
  struct Slope {
    int place;
    bool of_reaction;
    PointEvaluator function;
    std::vector<float> values;  ///< single precision only slows the last digits of an iteration
    std::vector<std::array<double, 2>> sums;  ///< by chunk: of the values and of their magnitudes
  };

  struct Diagonal {
    double flat = 0;
    double per_eigenvalue = 0;
    double least = 0;
    double least_per_eigenvalue = 0;
  };

  SemilinearSystem& system_;
  std::vector<Slope> slopes_;  ///< that of g comes first, and the reaction's by u last
  double shift_ = 0;
  double mean_slope_ = 0;  ///< in magnitude, of the reaction by u
  Diagonal diagonal_;
};

/// What an iteration for K x = r needs. `x` starts from zero, and `r` is spoilt.
struct Iteration {
  Jacobian& matrix;
  Array& r;
  Array& x;
  std::vector<Array>& work;  ///< grows as needed
  double reduction;          ///< of the error
  int most_products;
  const std::function<void()>& poll;
};

/// Both are collective, and return whether they converged. The first needs a symmetric K, and gives
/// up if it is not definite. It works in 2 arrays, and the second in `restart` + 1.
bool solve_by_conjugate_gradients(const Iteration& iteration);
bool solve_by_gmres(const Iteration& iteration, int restart);

}  // namespace modejump
