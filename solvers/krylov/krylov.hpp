// The jump by rational Krylov projection, for a model that no transform makes diagonal.
#pragma once

#include <memory>
#include <optional>

#include "solvers/discrete/model.hpp"

namespace modejump {

/// The problem has a clock, and no field that uses time. `instants` are those that will be asked
/// for, rising, if they are known.
std::unique_ptr<Solver> make_krylov_solver(std::shared_ptr<const Model> model, Progress progress,
                                           std::span<const Instant> instants = {});

/// What such a solver holds in practice.
struct ProjectionSize {
  double poles = 0;
  double vectors = 0;
  double together = 0;  ///< the solves that share a pass over a factor, if any do
};
ProjectionSize projection_size(const Problem& problem, std::span<const Instant> instants,
                               bool iterates);

/// Solves with shift + factor B to the problem's tolerance: by refinement, or by projection if the
/// model cannot solve with that shift. The model must outlive the result.
std::unique_ptr<LinearSolver> make_accurate_system(const Model& model, double shift, double factor,
                                                   Poll poll);

/// The operator's inverse, or with `steps` the matrix from level 0 to that level. Throws InputError
/// if singular.
std::unique_ptr<Inverse> make_krylov_inverse(std::shared_ptr<const Model> model,
                                             std::optional<Level> steps);

}  // namespace modejump
