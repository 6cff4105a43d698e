// What `run` and `check` both tell of a case's body.
#pragma once

#include "engine/commands/commands.hpp"

namespace modejump {

/// The most bytes that sampling the body takes.
double sampling_memory(const Problem& problem);

/// Collective. Passes on the body's warnings, and puts its unknowns and loads in the summary.
/// Throws InputError if it cannot give the fields that the case asks for.
void report_body(const Job& job, const Body& body);

/// Of ringing, and of a tolerance that was not met.
void warn_of_accuracy(const Job& job, const SolverReport& report);
void warn_of_sealed_pieces(const Job& job, const SolverReport& report);

}  // namespace modejump
