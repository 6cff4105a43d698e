#include "solvers/routes/route.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "solvers/discrete/integrals.hpp"
#include "solvers/discrete/multigrid_system.hpp"
#include "solvers/discrete/refinement.hpp"
#include "solvers/discrete/shifted_system.hpp"
#include "solvers/krylov/krylov.hpp"
#include "solvers/modal/clamped/clamped_model.hpp"
#include "solvers/modal/layers/stack_modes.hpp"
#include "solvers/nonlinear/nonlinear.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/routes/linear_choice.hpp"
#include "solvers/stepped/explicit_terms.hpp"
#include "solvers/stepped/time_loop.hpp"

namespace modejump {
namespace {

bool has_clamped_data(const Body& body) {
  return std::any_of(body.loads().begin(), body.loads().end(), [&](const AppliedLoad& load) {
    return load.boundary >= 0 && body.shape().boundaries()[load.boundary].kind == WallKind::clamped;
  });
}

const char* name_of(LinearSolverKind kind) {
  if (kind == LinearSolverKind::multigrid) return "multigrid";
  return kind == LinearSolverKind::cholesky ? "sparse Cholesky" : "conjugate gradients";
}

}  // namespace

Route::Route(const Body& body, RouteOptions options) : Route(body.problem(), body, options) {}

Route Route::unsampled(const Problem& problem, RouteOptions options) {
  return {problem, std::nullopt, options};
}

Route::Route(const Problem& problem, std::optional<Body> body, RouteOptions options)
    : problem_(&problem),
      body_(std::move(body)),
      options_(options),
      separable_(!body_ ? std::nullopt
                 : problem.is_nonlinear() || problem.is_adaptive()
                     ? SeparableProblem::of(*body_)
                     : cheapest_view(*body_, options.ranks)) {
  if (method() != MethodKind::stepped && separable_ && !problem.mask && !has_clamped_data(*body_)) {
    space_ = problem.grid.has(WallKind::clamped) ? Space::hinged_modes : Space::modes;
  }
  if (space_ == Space::network) {
    constexpr double many_steps = 1000;
    LinearWork work{.solves = problem.clock ? many_steps : 1};
    if (projects()) {
      const auto [poles, vectors, together] = projection_size(problem, options.instants, false);
      work = {poles, vectors, together};
    }
    const bool stepped = method() == MethodKind::stepped;
    linear_solver_ =
        choose_linear_solver(problem, work, stepped ? options.linear_solver : std::nullopt);
    // Only a factorisation copes with whatever the jump may be given at higher orders.
    if (!stepped && !suits_multigrid(problem)) linear_solver_ = LinearSolverKind::cholesky;
  }
  if (options.ranks > 1) require_distributed();
  if (method() == MethodKind::stepped) require_stepping();
  if (problem.clock && problem.clock->scheme == Scheme::exact && takes_every_level()) {
    throw InputError(
        "time.scheme",
        fmt::format("\"exact\" has no steps to take; {}, or choose \"backward-euler\" or "
                    "\"crank-nicolson\" with a time.dt",
                    problem.must_march() ? "put a field's dependence on t in a schedule"
                                         : "use the modal method"));
  }
}

void Route::require_stepping() const {
  if (problem_->is_adaptive()) {
    throw InputError(
        "time.scheme",
        "\"adaptive\" works on the modes, and stepping has none; use the modal method, "
        "or choose \"backward-euler\" or \"crank-nicolson\" with a time.dt");
  }
  if (problem_->clock || !problem_->is_nonlinear()) return;
  throw InputError(problem_->reaction ? "equation.reaction" : "equation.laplacian_of",
                   "Newton's method works on the modes, and stepping has none; use the modal "
                   "method, or add [time] with a dt and let u settle");
}

void Route::require_distributed() const {
  const auto refusal = [&](const char* what) {
    return fmt::format("{} not distributed over {} ranks; run it on one, without mpirun", what,
                       options_.ranks);
  };
  if (method() == MethodKind::stepped) throw InputError(refusal("stepping is"));
  if (problem_->mask) throw InputError("domain.mask", refusal("a mask is"));
  if (problem_->grid.has(WallKind::clamped))
    throw InputError("boundary", refusal("clamped walls are"));
  if (space_ == Space::network) {
    throw InputError(problem_->regions.empty() ? "equation" : "region",
                     refusal("this body's voids, materials or walls vary along more than one axis, "
                             "so it has no transforms and is projected, which is"));
  }
  if (problem_->grid.rank() == 1) throw InputError("domain.cells", refusal("a single axis is"));
  const Index share = ranks::largest_share(problem_->grid.points(), options_.ranks);
  if (share <= ranks::most_values) return;
  throw InputError("domain.cells",
                   fmt::format("each of {} ranks would hold {} values, and MPI counts only to {}; "
                               "use more ranks or fewer cells",
                               options_.ranks, share, ranks::most_values));
}

bool Route::takes_every_level() const {
  return problem_->clock &&
         (method() == MethodKind::stepped || problem_->must_march() || integrates());
}

bool Route::is_explicit() const { return takes_every_level() && problem_->clock->theta(0) == 0; }

bool Route::starts_afresh() const {
  const auto loads = problem_->loads();
  return space_ == Space::modes && !takes_every_level() &&
         std::none_of(loads.begin(), loads.end(), [](const Load* load) {
           return std::holds_alternative<TableSchedule>(load->schedule);
         });
}

std::string Route::name(const SolverReport& report) const {
  if (integrates()) {
    if (!problem_->clock) return "Newton's method with fast transforms";
    if (!problem_->is_adaptive()) return "marching in modal space";
    const bool stiff = report.steps && report.steps->implicit > 0;
    return std::string("exponential Runge-Kutta") + (stiff ? " and backward differences" : "");
  }
  if (space_ == Space::modes) {
    const auto& axes = separable_->grid.axes;
    std::string words = takes_every_level() ? "marching in modal space"
                        : std::any_of(axes.begin(), axes.end(), has_own_modes)
                            ? "eigenvector transforms"
                            : "fast transforms";
    if (separable_->stack)
      words += " with layers along " + problem_->grid.axis_name(separable_->stack->axis);
    return words + (report.live_modes ? " and live modes" : "");
  }
  if (is_explicit()) return "explicit steps";
  if (!report.linear_solver.empty()) return report.linear_solver;
  const std::string solver =
      space_ == Space::hinged_modes ? "a capacitance correction" : name_of(linear_solver_);
  if (projects()) return "rational Krylov with " + solver;
  return (space_ == Space::hinged_modes ? "fast transforms with " : "") + solver;
}

double Route::memory() const {
  const double slab =
      sizeof(double) * ranks::largest_share(problem_->grid.points(), options_.ranks);
  const double body =
      Body::memory(*problem_) + (has_integrals(*problem_) ? slab : 0) +
      (problem_->is_nonlinear() && !integrates() ? ExplicitTerms::fields * slab : 0);
  if (integrates() && separable_) return body + nonlinear_memory(*separable_, options_.ranks);
  if (space_ == Space::modes) return body + modal_memory(*separable_, options_.ranks);
  const double field = sizeof(double) * static_cast<double>(problem_->grid.points().size());
  const bool hinged = space_ == Space::hinged_modes;
  const double model = hinged ? Transform::memory(separable_->grid, 1) : Network::memory(*problem_);
  const SystemMemory system = is_explicit() ? SystemMemory{}
                              : hinged      ? SystemMemory{field}
                                            : shifted_system_memory(*problem_, linear_solver_);
  // Refinement takes a few of these, and multigrid needs none.
  const double vectors_beside = system.shared > 0 ? 1 : 6;
  const double fixed = body + model + system.passing + system.shared +
                       (vectors_beside + problem_->loads().size()) * field;
  if (!projects()) return fixed + system.held;
  const auto [poles, vectors, together] =
      projection_size(*problem_, options_.instants, linear_solver_ == LinearSolverKind::multigrid);
  // Solves that are refined together take two more fields each, and two panels of 16 for each pole.
  const bool shared = together > 0 && linear_solver_ == LinearSolverKind::cholesky;
  constexpr double for_sums = 3;
  return fixed + poles * system.held +
         (vectors + for_sums + (shared ? 2 * together + 32 * poles : 0)) * field;
}

std::shared_ptr<const Model> Route::build_model() const {
  if (space_ == Space::hinged_modes) return std::make_shared<ClampedModel>(*separable_);
  return std::make_shared<Network>(*body_, linear_solver_);
}

std::unique_ptr<Solver> Route::build(Progress progress) const {
  auto solver = build_method(progress);
  if (problem_->is_nonlinear() && problem_->clock && problem_->clock->has_levels()) {
    solver = with_diagnosis(*separable_, std::move(solver), std::move(progress));
  }
  return with_integrals(*body_, std::move(solver));
}

std::unique_ptr<Solver> Route::build_method(Progress progress) const {
  if (integrates()) return make_nonlinear_solver(*separable_, std::move(progress));
  if (space_ == Space::modes)
    return make_modal_solver(*separable_, progress, options_.modal, options_.instants);
  const auto model = build_model();
  if (projects()) return make_krylov_solver(model, std::move(progress), options_.instants);
  // Stepping a box of one material is as accurate as its condition number says, and left as it is.
  const bool plain = method() == MethodKind::stepped && separable_ && separable_->is_plain_box();
  const auto make_system = [model, plain](double shift, double factor, Poll poll) {
    if (plain) return model->shifted(shift, factor, std::move(poll));
    return make_accurate_system(*model, shift, factor, std::move(poll));
  };
  return make_time_loop(model, make_system, std::move(progress));
}

SolverReport Route::rehearse() const {
  if (space_ == Space::modes || (separable_ && !problem_->mask)) {
    for (int p = 0; p < std::ssize(problem_->probes); ++p) std::ignore = ProbeStencil(*body_, p);
    // The set-up tests the balance of a singular problem.
    if (!problem_->clock && !integrates() && !problem_->grid.has(WallKind::clamped) &&
        bounds().singular) {
      make_modal_solver(*separable_);
    }
    return {};
  }
  const auto model = build_model();
  return {.sealed_pieces = problem_->clock ? 0 : model->require_balance()};
}

std::unique_ptr<Inverse> Route::build_inverse(std::optional<Level> steps) const {
  if (space_ == Space::modes) return make_modal_inverse(*separable_, steps);
  return make_krylov_inverse(build_model(), steps);
}

double Route::inverse_memory(bool columns) const {
  const Grid& grid = problem_->grid;
  const double field = sizeof(double) * static_cast<double>(grid.points().size());
  if (space_ != Space::modes) return memory() + 4 * field;
  const auto& stack = separable_->stack;
  const double transform = Transform::memory(separable_->grid, 1);
  double bytes = columns || stack ? transform + 4 * field : 0;
  if (!grid.uniform()) bytes += transform;
  if (stack && problem_->clock) bytes += StackModes::memory(separable_->grid, stack->axis, 1);
  for (const Axis& axis : grid.axes) bytes += 4.0 * sizeof(double) * axis.points();
  return bytes;
}

}  // namespace modejump
