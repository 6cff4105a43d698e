// Evaluates a function of the solution on the points of the slab.
#pragma once

#include <memory>
#include <vector>

#include "solvers/discrete/differences.hpp"

namespace modejump {

class PointEvaluator {
 public:
  PointEvaluator(const Grid& grid, std::shared_ptr<const PointFunction> function);

  /// Outside parallel regions, before each loop. `u` covers the slab, and `differences` look at it;
  /// they may be null unless the function uses them.
  void prepare(double time, const double* u, const Differences* differences);
  /// From any thread. Without differences, `out` may be the chunk's own part of u.
  void evaluate(Chunk chunk, double* out) const { evaluate(chunk, u_ + chunk.offset, out); }
  /// At one point, if u alone had another value there.
  double at(Index offset, double u) const;

 private:
  void evaluate(Chunk chunk, const double* u, double* out) const;

  std::shared_ptr<const PointFunction> function_;
  Box slab_;
  std::vector<std::vector<double>> coordinates_;  ///< by axis; none if it uses no position
  std::vector<int> difference_places_;
  std::vector<PointFunction::Kernel> kernels_;  ///< by thread
  double time_ = 0;
  const double* u_ = nullptr;
  const Differences* differences_ = nullptr;
};

}  // namespace modejump
