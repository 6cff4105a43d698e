// Notices a term that switches back and forth about a value of u, as a thermostat without
// hysteresis does. Adaptive steps then stay as short as the tolerance, and hardly move u.
#pragma once

#include "solvers/nonlinear/integrator.hpp"

namespace modejump {

class ChatterWatch {
 public:
  ChatterWatch(SemilinearSystem& system, double tolerance);

  /// Collective, after each step. Throws RunError if the steps would all but never reach `end`.
  void look(Integrator& integrator, double now, double end);

 private:
  SemilinearSystem& system_;
  double tolerance_;
  bool can_switch_;
  Index steps_ = 0;
  double time_;  ///< some steps ago
  Array u_;      ///< at that time, if the steps were suspect
};

}  // namespace modejump
