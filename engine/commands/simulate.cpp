// `run` and `compare` are one loop over the snapshots; a comparison has a baseline that follows it.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/commands/commands.hpp"
#include "engine/run/baseline.hpp"
#include "engine/run/findings.hpp"
#include "engine/run/outlet.hpp"
#include "engine/run/probe_recorder.hpp"
#include "engine/run/snapshot_writer.hpp"
#include "engine/system/resources.hpp"
#include "solvers/discrete/heat_flux.hpp"
#include "solvers/discrete/laplacian.hpp"
#include "solvers/problem/body/region_statistics.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

class RunLoop {
 public:
  explicit RunLoop(const Job& job)
      : job_(job),
        input_(job.input),
        problem_(job.input.problem),
        outlet_(job),
        body_(problem_),
        sampling_(stopwatch_.seconds()),
        method_(route(job.request.method), sampling_) {
    if (job.request.command == Command::compare)
      stepping_.emplace(route(MethodKind::stepped), sampling_);
  }

  void run() {
    std::vector<const Method*> methods{&method_};
    if (stepping_) methods.push_back(&*stepping_);
    const Plan plan(input_, methods, ranks::count());
    prepare(plan);

    // An interrupted run's file gives way only to a run that has got past its own set-up.
    const bool set_up_first = outlet_.holds_earlier_run();
    const Progress progress = [this](Level level) { advance_to_level(level, 0); };
    if (set_up_first) method_.set_up(progress);
    const Stopwatch opening;
    ResultWriter result(outlet_.sink(), input_, body_, method_.name(), job_.summary.threads);
    double writing = opening.seconds();
    outlet_.announce();
    if (!set_up_first) method_.set_up(progress);

    SnapshotWriter writer(input_, plan, result);
    ProbeRecorder probes(input_, method_);
    for (const Instant instant : input_.snapshots) take_snapshot(instant, plan, probes, writer);
    writing += writer.finish();
    result.complete(conclude(probes, writing));
    job_.summary.seconds = stopwatch_.seconds();
  }

 private:
  Route route(MethodKind method) const {
    return Route(body_, {method, job_.request.linear_solver, ranks::count(), input_.instants()});
  }

  void prepare(const Plan& plan) {
    outlet_.require_safe();
    require_memory(plan.memory + outlet_.memory());
    report_body(job_, body_);
    method_.route().require_solvable();
    for (const std::string& warning : method_.route().slowness_warnings(false)) job_.warn(warning);
    if (stepping_) {
      baseline_.emplace(input_, body_, *stepping_, method_.route(), job_.request.budget,
                        [this](Level level, double spent) { advance_to_level(level, spent); });
    }
    outlet_.claim();
  }

  void advance_to_level(Level level, double at_least) {
    if (problem_.is_adaptive()) {
      const double start = problem_.clock->start;
      at_least = (method_.report().steps->time - start) / (input_.snapshots.back().time - start);
    }
    const auto last = static_cast<double>(std::max<Level>(1, input_.snapshots.back().level));
    job_.observer.advance(std::max(at_least, level / last));
  }

  void take_snapshot(Instant instant, const Plan& plan, ProbeRecorder& probes,
                     SnapshotWriter& writer) {
    SnapshotRecord record{.instant = instant, .probes = probes.sample_until(instant)};
    SnapshotRow row{instant};
    if (plan.builds_fields) {
      const std::span<double> u = writer.field("u");
      const Statistics statistics = method_.snapshot(instant, u);
      row.statistics = statistics;
      row.seconds = method_.seconds_to_reach();
      record.series = {{"u_min", statistics.minimum},
                       {"u_max", statistics.maximum},
                       {"u_mean", statistics.mean}};
      derive(u, writer, record);
      if (baseline_) row.comparison = baseline_->compare(instant, u, record.probes);
    }
    method_.next_snapshot();
    writer.write(std::move(record));
    job_.summary.rows.push_back(row);
    if (!baseline_ && !method_.route().takes_every_level()) {
      job_.observer.advance(static_cast<double>(job_.summary.rows.size()) /
                            input_.snapshots.size());
    }
  }

  /// Adds all that follows from u.
  void derive(std::span<const double> u, SnapshotWriter& writer, SnapshotRecord& record) const {
    if (input_.output.laplacian) laplacian(body_, record.instant, u, writer.field("laplacian"));
    if (input_.output.flux) {
      std::vector<std::span<double>> components(problem_.grid.rank());
      for (int a = 0; a < problem_.grid.rank(); ++a)
        components[a] = writer.field(flux_path(problem_.grid, a));
      heat_flux(body_, record.instant, u, components);
    }
    if (writer.contents().regions.empty()) return;
    const std::vector<Statistics> all = region_statistics(body_, u);
    for (const auto& [number, group] : writer.contents().regions) {
      record.series.insert({{group + "/min", all[number].minimum},
                            {group + "/max", all[number].maximum},
                            {group + "/mean", all[number].mean}});
    }
  }

  RunRecord conclude(const ProbeRecorder& probes, double writing) {
    Summary& summary = job_.summary;
    outlet_.summarise();

    const SolverReport report = method_.report();
    warn_of_sealed_pieces(job_, report);
    warn_of_accuracy(job_, report);
    for (const std::string& warning : probes.warnings()) job_.warn(warning);
    if (baseline_) warn_of_tolerance(baseline_->bound());
    MethodTimings timings = method_.timings();
    timings.write = writing;
    timings.total = stepping_ ? method_.seconds() + writing : stopwatch_.seconds();
    summary.methods = {{report, timings}};
    RunRecord record{report.route, {timings}};
    if (stepping_) {
      timings = stepping_->timings();
      timings.solve.resize(summary.rows.size(), NAN);
      timings.reach.resize(summary.rows.size(), NAN);
      timings.total = stepping_->seconds();
      summary.methods.push_back({stepping_->report(), timings});
      summary.budget = job_.request.budget;
      record.timings.push_back(timings);
      for (const SnapshotRow& row : summary.rows) {
        record.difference.push_back(row.comparison ? row.comparison->difference : NAN);
      }
    }
    for (std::size_t i = 0; i < problem_.probes.size(); ++i) {
      const auto reached = probes.reached()[i];
      summary.probes.push_back(
          {problem_.probes[i], probes.values()[i], reached,
           baseline_ ? baseline_->compare_probe(i, reached, method_) : std::nullopt});
      record.reached_at.push_back(reached ? std::optional(reached->time) : std::nullopt);
    }
    return record;
  }

  void warn_of_tolerance(const RoundingBound& bound) const {
    if (bound.blunt()) {
      job_.warn(
          "stepping is so ill-conditioned here that rounding could explain a difference of 0.1%; "
          "judge the differences yourself");
    }
    if (const auto level = baseline_->amplified()) {
      job_.warn(fmt::format(
          "by step {} the equation has amplified rounding errors so much that the tolerance is "
          "over a millionth of the solution; compare at earlier steps",
          *level));
    }
    if (bound.swamped()) {
      job_.warn(fmt::format(
          "by step {} the solution has decayed faster than its rounding errors do, so the "
          "tolerance is over a millionth of it; compare at earlier steps",
          *bound.swamped()));
    }
  }

  const Job& job_;
  const Case& input_;
  const Problem& problem_;
  const Stopwatch stopwatch_;
  Outlet outlet_;
  Body body_;
  double sampling_;
  Method method_;
  std::optional<Method> stepping_;
  std::optional<Baseline> baseline_;
};

}  // namespace

void simulate(const Job& job) {
  require_memory(sampling_memory(job.input.problem));
  RunLoop(job).run();
}

}  // namespace modejump
