// Where to put the poles. exp(-x t) is approximated best with one near -10 / t (van den Eshof and
// Hochbruck, Preconditioning Lanczos approximations to the matrix exponential, 2006), so a response
// gets poles across all the times that it remembers.
#pragma once

#include "solvers/krylov/resolvent.hpp"

namespace modejump {

/// For the response at `instant` to the initial state, or with `schedule` to a load. The first is
/// the nearest to the slow modes. `slowest` is an eigenvalue at or above the lowest one.
Vector poles_for(Resolvent& resolvent, const Schedule* schedule, Instant instant, double slowest);

}  // namespace modejump
