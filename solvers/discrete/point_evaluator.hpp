// Evaluates a function of the solution on the points of the slab.
#pragma once

#include <memory>
#include <vector>

#include "solvers/discrete/differences.hpp"

namespace modejump {

class PointEvaluator {
 public:
  PointEvaluator(const Grid& grid, std::shared_ptr<const PointFunction> function);

  /// Outside parallel regions, before each loop. `differences` look at u; they may be null unless
  /// the function uses them.
  void prepare(double time, const Differences* differences);
  /// From any thread, with the chunk's own values of u. Without differences, `out` may be those.
  void evaluate(Chunk chunk, const double* u, double* out) const;
  double at(Index offset, double u) const;
  void set_time(double time) { time_ = time; }

 private:
  std::shared_ptr<const PointFunction> function_;
  Box slab_;
  std::vector<std::vector<double>> coordinates_;  ///< by axis; none if it uses no position
  std::vector<int> difference_places_;
  std::vector<PointFunction::Kernel> kernels_;  ///< by thread
  double time_ = 0;
  const Differences* differences_ = nullptr;
};

}  // namespace modejump
