#pragma once

#include "solvers/modal/kernels/kernels.hpp"
#include "solvers/modal/separable.hpp"

namespace modejump {

/// The kernels' form of the free response and the response to s = 1, for the modes of `problem`.
Evolution evolution_to(const SeparableProblem& problem, Instant instant);

}  // namespace modejump
