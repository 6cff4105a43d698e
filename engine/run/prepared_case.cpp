#include "engine/run/prepared_case.hpp"

#include <algorithm>
#include <numeric>

#include "engine/run/findings.hpp"
#include "engine/system/resources.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {

PreparedCase::PreparedCase(Request request, Observer& observer) : request_(std::move(request)) {
  request_.in_memory.needs_snapshots = false;
  input_ = read_case(request_.case_file, request_.overrides, request_.in_memory);
  const Job job{request_, input_, observer, summary_};
  for (const std::string& warning : input_.warnings) job.warn(warning);
  const auto& clock = input_.problem.clock;
  const Instant first = clock ? clock->first() : Instant{};
  attempt(first, observer, [&] {
    require_memory(sampling_memory(input_.problem));
    const Body body(input_.problem);
    route_.emplace(body, RouteOptions{request_.method, request_.linear_solver});
    require_memory(route_->memory());
    report_body(job, body);
    route_->require_solvable();
    for (const std::string& warning : route_->slowness_warnings(false)) job.warn(warning);
    warn_of_sealed_pieces(job, solver_for(first).report());
  });
}

Extents PreparedCase::shape() const {
  const Box points = input_.problem.grid.points();
  return {points.count.rend() - points.rank, points.count.rend()};
}

std::vector<double> PreparedCase::coordinates(int axis) const {
  const Axis& along = input_.problem.grid.axes[axis];
  std::vector<double> values(along.points());
  for (Index i = 0; i < along.points(); ++i) values[i] = along.coordinate(i);
  return values;
}

Instant PreparedCase::at_step(double step) const {
  return read_instant(input_.problem.clock, "step", step);
}

Instant PreparedCase::at_time(double time) const {
  return read_instant(input_.problem.clock, "time", time);
}

template <class Work>
void PreparedCase::attempt(Instant last, Observer& observer, Work work) {
  last_ = last;
  observer_ = &observer;
  try {
    with_keys_located(input_, work);
  } catch (...) {
    solver_.reset();
    throw;
  }
  const SolverReport report = solver_->report();
  const std::pair doubts{report.ringing.has_value(),
                         report.error_estimate > input_.problem.tolerance};
  if (std::exchange(doubts_, doubts) == doubts) return;
  warn_of_accuracy({request_, input_, observer, summary_}, report);
}

Solver& PreparedCase::solver_for(Instant instant) {
  // A solver that steps cannot go back, so it starts again.
  if (solver_ && !solver_->jumps() && instant < reached_) solver_.reset();
  reached_ = instant;
  if (!solver_) {
    solver_ = route_->build([this](Level level) {
      observer_->advance(static_cast<double>(level) / std::max<Level>(1, last_.level));
    });
  }
  return *solver_;
}

void PreparedCase::snapshot(Instant instant, std::span<double> values, Observer& observer) {
  const Index points = input_.problem.grid.points().size();
  if (std::ssize(values) != points) {
    throw InputError(
        fmt::format("the array has {} values, and the grid {} points", values.size(), points));
  }
  attempt(instant, observer, [&] { solver_for(instant).snapshot(instant, values); });
}

std::map<std::string, std::vector<double>> PreparedCase::probe(std::span<const Instant> instants,
                                                               Observer& observer) {
  const std::vector<Probe>& probes = input_.problem.probes;
  if (probes.empty()) throw InputError("the case has no probes; add a [[probe]]");
  std::map<std::string, std::vector<double>> histories;
  for (const Probe& probe : probes) histories[probe.name].resize(instants.size());
  if (instants.empty()) return histories;

  std::vector<std::size_t> order(instants.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](auto a, auto b) { return instants[a] < instants[b]; });
  attempt(instants[order.back()], observer, [&] {
    std::vector<double> values(probes.size());
    double done = 0;
    for (const std::size_t i : order) {
      solver_for(instants[i]).probe(instants[i], values);
      for (std::size_t p = 0; p < probes.size(); ++p) histories[probes[p].name][i] = values[p];
      if (solver_->jumps()) observer.advance(++done / order.size());
    }
  });
  return histories;
}

}  // namespace modejump
