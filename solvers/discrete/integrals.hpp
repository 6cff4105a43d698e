// Probes that are not linear in u, and so are taken from a whole snapshot.
#pragma once

#include <memory>

#include "solvers/problem/body/body.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

/// Whether a probe is an integral, or a flow through known nodes in whose volumes a reaction acts.
bool has_integrals(const Problem& problem);

/// How far an error of 1 in the snapshot `u`, whose largest magnitude is `size`, can move an
/// integral. For one rank.
double integral_gain(const Body& body, const Probe& probe, Instant instant,
                     std::span<const double> u, double size);

/// Adds those parts to the probes of `solver`.
std::unique_ptr<Solver> with_integrals(const Body& body, std::unique_ptr<Solver> solver);

}  // namespace modejump
