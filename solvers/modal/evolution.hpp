#pragma once

#include "solvers/modal/kernels/kernels.hpp"
#include "solvers/modal/separable.hpp"

namespace modejump {

/// The kernels' form of the free response and the response to s = 1, for the modes of `problem`.
Evolution evolution_to(const SeparableProblem& problem, Instant instant);

/// Writes one of those two responses, for modes with these values of P.
void unit_response(const SeparableProblem& problem, Instant instant,
                   std::span<const double> symbols, bool forced, double* out);

}  // namespace modejump
