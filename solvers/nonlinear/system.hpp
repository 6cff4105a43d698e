// The equation as its modes obey it: du/dt = -rate u + N(u, t) + F(t), with
//   m N = reaction - A g + b(g),  g = laplacian_of,
// where b(g) comes from g on the walls. N takes a transform to the points and one back.
#pragma once

#include <functional>
#include <optional>

#include "solvers/discrete/nonlinear_term.hpp"
#include "solvers/nonlinear/load_sum.hpp"

namespace modejump {

/// What a trip to the points does there with each chunk.
struct PointWork {
  /// Once, with the differences of the values if the reaction uses them.
  std::function<void(const Differences* differences)> prepare;
  /// Writes both terms; one that the equation lacks is null. Either may lie over the chunk's
  /// values, which `reaction` does only if it is written last.
  std::function<void(Chunk chunk, const double* values, double* g, double* reaction)> terms;
  /// Whether chunks must start at multiples of their greatest length.
  bool numbers_chunks = false;
};

class SemilinearSystem {
 public:
  /// Collective.
  explicit SemilinearSystem(SeparableProblem view);

  /// The arrays that it holds.
  static int fields(const SeparableProblem& view);

  const SeparableProblem& separable() const { return separable_; }
  const Problem& problem() const { return separable_.body.problem(); }
  const Transform& transform() const { return transform_; }
  const ModeLoop& modes() const { return modes_; }
  LoadSum& loads() { return loads_; }
  Array make_array() const { return Array(transform_.storage()); }
  Index stages() const { return stages_; }

  // All that follow are collective, except those that take a chunk.
  Array initial() const;
  /// The largest magnitude at the points; infinite if a value is not finite. Spoils the array.
  double largest(Array& coefficients) const;

  /// Starts to turn the coefficients of u into those of N, and returns `largest` of u. `also` sees
  /// the points first. The caller's next loop over the modes ends the work, by `finish` or
  /// `finish_with_loads` on each chunk, which saves a pass through memory.
  double evaluate(Instant instant, Array& coefficients, const PointWork* also = nullptr);
  /// The same for other terms than the equation's own, and with no data on the walls.
  void map(Array& coefficients, const PointWork& work);

  double* finish(const ModeChunk& chunk, Array& coefficients) const {
    double* n = chunk.of(coefficients);
    const double scale = 1 / separable_.capacity;
    if (reaction_ && laplacian_of_) {
      const double* g = chunk.of(g_);
#pragma omp simd
      for (Index i = 0; i < chunk.count; ++i) n[i] = scale * (n[i] - chunk.eigenvalues[i] * g[i]);
    } else if (laplacian_of_) {
      for (Index i = 0; i < chunk.count; ++i) n[i] *= -scale * chunk.eigenvalues[i];
    } else if (scale != 1) {
      for (Index i = 0; i < chunk.count; ++i) n[i] *= scale;
    }
    if (!with_walls_ || walls_.absent()) return n;
    const double* b = chunk.of(walls_);
    for (Index i = 0; i < chunk.count; ++i) n[i] += scale * b[i];
    return n;
  }
  double* finish_with_loads(const ModeChunk& chunk, Array& coefficients) const {
    double* n = finish(chunk, coefficients);
    loads_.add(chunk, n);
    return n;
  }

  /// Where a term is not finite for this u, in words; empty if there is no such place. Spoils the
  /// array.
  std::string find_undefined(Instant instant, Array& coefficients);

 private:
  void visit_points(Array& coefficients, const PointWork& work);
  void update_walls(Instant instant);

  SeparableProblem separable_;
  Transform transform_;
  ModeLoop modes_;
  LoadSum loads_;
  std::optional<NonlinearTerm> reaction_;
  std::optional<NonlinearTerm> laplacian_of_;
  std::optional<Differences> differences_;
  Array g_;      ///< if there are both terms
  Array spare_;  ///< for a reaction that reads its neighbours
  Array walls_;  ///< b(g)
  std::optional<Instant> walls_instant_;
  bool with_walls_ = false;
  Index stages_ = 0;
};

}  // namespace modejump
