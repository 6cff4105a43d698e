// All that drives the modes without depending on u: sources and the walls' data, over m.
#pragma once

#include <optional>
#include <vector>

#include "solvers/modal/forcing.hpp"
#include "solvers/nonlinear/mode_loop.hpp"

namespace modejump {

class LoadSum {
 public:
  /// Collective. The arguments must outlive this.
  LoadSum(const SeparableProblem& problem, const Transform& transform);

  /// Collective. Makes the sum (1 - theta) F(from) + theta F(to).
  void blend(Instant from, Instant to, double theta);
  void move_to(Instant instant) { blend(instant, instant, 1); }

  void add(const ModeChunk& chunk, double* sum) const {
    for (const LoadGroup& part : parts_) {
      if (part.factor == 0) continue;
      const double factor = part.factor;
      const double* values = chunk.of(part.coefficients);
#pragma omp simd
      for (Index i = 0; i < chunk.count; ++i) sum[i] += factor * values[i];
    }
  }

 private:
  struct LoadGroup {
    ForcingTerm term;
    Array coefficients;
    double factor = 0;
    std::optional<Instant> sampled;  ///< of fields that use t
  };

  const SeparableProblem& problem_;
  const Transform& transform_;
  std::vector<LoadGroup> parts_;  ///< fields that use t have two, for the even and the odd levels
};

}  // namespace modejump
