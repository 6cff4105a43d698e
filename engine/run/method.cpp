#include "engine/run/method.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "solvers/krylov/krylov.hpp"
#include "solvers/modal/modal.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

void require_distributed(const Problem& problem, MethodKind kind, int ranks) {
  const auto refusal = [&](const char* what) {
    return fmt::format("{} not distributed over {} ranks; run it on one, without mpirun", what,
                       ranks);
  };
  if (kind == MethodKind::stepped) throw InputError(refusal("stepping is"));
  if (problem.mask) throw InputError("domain.mask", refusal("a mask is"));
  if (!problem.separable()) throw InputError("boundary", refusal("clamped walls are"));
  if (problem.grid.rank() == 1) throw InputError("domain.cells", refusal("a single axis is"));
  const Box points = problem.grid.points();
  const Index share = ranks::largest_share(points, ranks);
  if (share <= ranks::most_values) return;
  throw InputError("domain.cells",
                   fmt::format("each of {} ranks would hold {} values, and MPI counts only to {}; "
                               "use more ranks or fewer cells",
                               ranks, share, ranks::most_values));
}

}  // namespace

Method::Method(const Problem& problem, MethodKind kind,
               std::optional<LinearSolverKind> linear_solver, int ranks)
    : problem_(&problem),
      kind_(kind),
      linear_solver_(linear_solver.value_or(default_linear_solver(problem))),
      ranks_(ranks),
      timings_{name()} {
  if (ranks > 1) require_distributed(problem, kind, ranks);
  if (kind == MethodKind::stepped) {
    require_steps(problem);
  } else if (!problem.separable() && problem.clock && !problem.must_march()) {
    require_projectable(problem);
  }
}

std::string Method::planned_route() const {
  const bool modal = kind_ == MethodKind::modal;
  const auto& clock = problem_->clock;
  if (modal && problem_->separable()) {
    return problem_->must_march() ? "marching in modal space" : "fast transforms";
  }
  if (clock && !takes_every_level()) {
    return problem_->mask ? "rational Krylov with sparse Cholesky"
                          : "rational Krylov with a capacitance correction";
  }
  // The rest go through the time loop, which names its linear solver.
  if (clock && clock->theta(0) == 0) return "explicit steps";
  if (modal) {
    return problem_->mask ? "sparse Cholesky" : "fast transforms with a capacitance correction";
  }
  return linear_solver_ == LinearSolverKind::cholesky ? "sparse Cholesky" : "conjugate gradients";
}

double Method::memory() const {
  if (kind_ == MethodKind::stepped) return stepped_memory(*problem_, linear_solver_);
  return problem_->separable() ? modal_memory(*problem_, ranks_) : krylov_memory(*problem_);
}

bool Method::takes_every_level() const {
  return problem_->clock && (kind_ == MethodKind::stepped || problem_->must_march());
}

template <class Work>
double Method::timed(Work work) {
  running_.emplace();
  work();
  const double seconds = std::exchange(running_, std::nullopt)->seconds();
  spent_ += seconds;
  return seconds;
}

void Method::set_up(Progress progress) {
  timings_.setup = timed([&] {
    if (kind_ == MethodKind::stepped) {
      solver_ = make_stepped_solver(*problem_, linear_solver_, std::move(progress));
    } else if (problem_->separable()) {
      solver_ = make_modal_solver(*problem_, progress);
    } else {
      solver_ = make_krylov_solver(*problem_, std::move(progress));
    }
  });
}

void Method::probe(Instant instant, std::span<double> values) {
  since_snapshot_ += timed([&] { solver_->probe(instant, values); });
}

Statistics Method::snapshot(Instant instant, std::span<double> values) {
  Statistics statistics;
  last_snapshot_ = timed([&] { statistics = solver_->snapshot(instant, values); });
  since_snapshot_ += last_snapshot_;
  return statistics;
}

void Method::next_snapshot() {
  timings_.solve.push_back(std::exchange(since_snapshot_, 0));
  timings_.reach.push_back(seconds_to_reach());
}

SolverReport Method::report() const {
  return solver_ ? solver_->report() : SolverReport{planned_route()};
}

double Method::seconds_to_reach() const {
  // Krylov bases and walks through tables carry over from one snapshot to the next, so their
  // earlier work counts, as that of stepping does.
  const auto loads = problem_->loads();
  const bool from_scratch = last_snapshot_ > 0 && kind_ == MethodKind::modal &&
                            problem_->separable() && jumps() &&
                            std::none_of(loads.begin(), loads.end(), [](const Load* load) {
                              return std::holds_alternative<TableSchedule>(load->schedule);
                            });
  return from_scratch ? timings_.setup + last_snapshot_ : spent_;
}

}  // namespace modejump
