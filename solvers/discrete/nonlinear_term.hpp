// A nonlinear term at the points. The levels of a fixed dt can step over a pole of it and go on as
// if there were none, so it follows the point where it is largest from each level to the next.
#pragma once

#include <optional>
#include <vector>

#include "solvers/discrete/point_evaluator.hpp"
#include "solvers/problem/snapshot.hpp"

namespace modejump {

/// Between its level and the one before.
class PoleCrossed : public Overflow {
 public:
  using Overflow::Overflow;
};

class NonlinearTerm {
 public:
  /// Each is empty if the equation has no such term.
  static std::optional<NonlinearTerm> reaction(const Problem& problem);
  static std::optional<NonlinearTerm> laplacian_of(const Problem& problem);

  const char* key() const { return key_; }

  /// As for a PointEvaluator.
  void prepare(double time, const Differences* differences);
  void evaluate(Chunk chunk, const double* u, double* out);
  double at(Index offset, double u) const { return evaluator_.at(offset, u); }
  /// Collective, after all the chunks of each level. Throws PoleCrossed.
  void check_for_pole(Level level);

 private:
  struct alignas(64) Peak {
    double magnitude = 0;
    Index offset = -1;
    double u = 0;
  };

  NonlinearTerm(const Problem& problem, std::shared_ptr<const PointFunction> function,
                const char* key);

  PointEvaluator evaluator_;
  const char* key_;
  bool has_levels_;
  std::vector<Peak> peaks_;  ///< of this level, by thread
  Peak followed_;            ///< of the level before
  double time_ = 0;
  double earlier_time_ = 0;
  double arrival_ = 0;  ///< u at that point now
};

}  // namespace modejump
