// Solves a case on ever finer grids, and estimates the error of what it reports at its last
// snapshot.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/commands/commands.hpp"
#include "engine/run/findings.hpp"
#include "engine/run/method.hpp"
#include "engine/system/resources.hpp"
#include "solvers/discrete/probe_stencil.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

double slab_bytes(const Grid& grid) {
  return sizeof(double) * static_cast<double>(grid.slab().size());
}

Statistics statistics_at(Instant instant, Method& method, const Grid& grid) {
  Array u(grid.slab().size());
  return method.snapshot(instant, u);
}

/// The probes, or else the mean and the maximum.
std::vector<double> quantities_at(Instant instant, Method& method, const Problem& problem) {
  if (problem.probes.empty()) {
    const Statistics statistics = statistics_at(instant, method, problem.grid);
    return {statistics.mean, statistics.maximum};
  }
  std::vector<double> values(problem.probes.size());
  method.probe(instant, values);
  return values;
}

/// The mean over the box of the cells' region numbers, which changes if a grid moves their edges.
double mean_region(const Body& body) {
  const Box stored = RegionLayout::shape(body.problem());
  long double sum = 0;
  stored.for_each([&](const Point& cell) {
    double share = body.layout().region(cell);
    for (int a = 0; a < stored.rank; ++a) {
      const Axis& axis = body.grid().axes[a];
      if (stored.count[a] > 1) share *= axis.width(cell[a]) / axis.size;
    }
    sum += share;
  });
  return static_cast<double>(sum);
}

class GridStudy {
 public:
  explicit GridStudy(const Job& job)
      : job_(job),
        last_(job.input.snapshots.back()),
        said_(job.input.warnings.begin(), job.input.warnings.end()) {
    for (const Probe& probe : job.input.problem.probes) found_.quantities.push_back({probe.name});
    if (found_.quantities.empty()) found_.quantities = {{"mean"}, {"max"}};
    for (Quantity& quantity : found_.quantities) quantity.values.resize(job.request.grids);
    found_.grids.resize(job.request.grids);
    found_.instant = last_;
  }

  Convergence run() {
    // The finest comes first, because it is the one that may be refused.
    for (int level = job_.request.grids - 1; level >= 0; --level) {
      const Index refine = job_.input.readings.refine << level;
      try {
        solve(level, refine);
      } catch (const InputError& error) {
        throw InputError(fmt::format("with domain.refine = {}: {}", refine, error.what()));
      }
      job_.observer.advance(1 - std::ldexp(1.0, level - job_.request.grids));
    }
    for (std::size_t i = 0; i < found_.quantities.size(); ++i)
      judge(found_.quantities[i], noise_[i]);
    return found_;
  }

 private:
  void solve(int level, Index refine) {
    const Request& request = job_.request;
    std::vector<std::string> overrides = request.overrides;
    overrides.push_back(fmt::format("domain.refine={}", refine));
    const Case input = read_case(request.case_file, overrides, request.in_memory);
    const Problem& problem = input.problem;
    const bool finest = level + 1 == request.grids;
    Summary summary;
    Observer silent;
    const Job grid_job{request, input, silent, summary};
    with_keys_located(input, [&] {
      require_memory(sampling_memory(problem));
      const Body body(problem);
      report_body(grid_job, body);
      mean_regions_.push_back(mean_region(body));
      Method method = set_up(body, request.method);
      const std::vector<double> values = quantities_at(last_, method, problem);
      for (std::size_t i = 0; i < values.size(); ++i)
        found_.quantities[i].values[level] = values[i];
      if (level == 0) measure_noise(method, body);
      if (!finest) return;
      warn_of_sealed_pieces(grid_job, method.report());
      warn_of_accuracy(grid_job, method.report());
      job_.summary.methods = {{method.report(), method.timings()}};
      job_.summary.loads = summary.loads;
      job_.summary.sealed_pieces = summary.sealed_pieces;
    });
    if (finest) measure_dt_errors(problem);
    if (level == 0) job_.summary.unknowns = summary.unknowns;
    found_.grids[level] = {refine, problem.grid, summary.unknowns};
    for (const std::string& warning : summary.warnings) {
      if (said_.insert(warning).second)
        job_.warn(fmt::format("with domain.refine = {}: {}", refine, warning));
    }
  }

  Method set_up(const Body& body, MethodKind kind) const {
    Method method(Route(body, {kind, job_.request.linear_solver, ranks::count()}));
    const bool builds_field = body.problem().probes.empty();
    require_memory(method.route().memory() + (builds_field ? slab_bytes(body.grid()) : 0));
    method.route().require_solvable();
    method.set_up([this](Level level) {
      job_.observer.advance(0.5 * level / std::max<Level>(1, last_.level));
    });
    return method;
  }

  /// How far the solver's tolerance may move each quantity. One that is zero by symmetry has no
  /// size of its own, so this comes from the solution's.
  void measure_noise(Method& method, const Body& body) {
    const Problem& problem = body.problem();
    const Statistics statistics = statistics_at(last_, method, problem.grid);
    const double size = std::max(std::abs(statistics.minimum), std::abs(statistics.maximum));
    for (int i = 0; i < std::ssize(found_.quantities); ++i) {
      double gain = 1;
      if (!problem.probes.empty() && problem.probes[i].kind == Probe::Kind::flow) {
        const ProbeStencil stencil(body, i);
        gain = 0;
        for (const Tap& tap : stencil.taps()) gain += std::abs(tap.weight);
        gain = ranks::reduce(gain, ranks::Reduction::sum);
      }
      const double own = std::abs(found_.quantities[i].values[0]);
      noise_.push_back(problem.tolerance * std::max(gain * size, own));
    }
  }

  void measure_dt_errors(Problem problem) {
    if (!problem.clock || !problem.clock->has_levels() || problem.must_march() ||
        problem.is_nonlinear())
      return;
    problem.clock = Clock{.scheme = Scheme::exact, .start = problem.clock->start};
    std::vector<double> exact;
    try {
      Method method = set_up(Body(problem), MethodKind::modal);
      exact = quantities_at({0, last_.time}, method, problem);
    } catch (const InputError&) {
      return;  // the case needs its levels
    }
    for (std::size_t i = 0; i < exact.size(); ++i) {
      found_.quantities[i].dt_error = std::abs(found_.quantities[i].values.back() - exact[i]);
    }
  }

  void judge(Quantity& quantity, double noise) const {
    // Shapes that differ from grid to grid are staircases, whose error is of first order.
    const auto [least, most] = std::minmax_element(mean_regions_.begin(), mean_regions_.end());
    quantity.estimate = extrapolate(quantity.values, noise, *most - *least > 1e-10 * *most ? 1 : 2);
    if (quantity.estimate.limit) return;
    const auto latest = quantity.values.rbegin();
    job_.warn(fmt::format(
        "the values of \"{}\" do not yet converge: they change by {:.2g} and then by {:.2g}. Take "
        "more grids or a finer first one; at a sharp corner or a point load there may be no limit",
        quantity.name, latest[1] - latest[2], latest[0] - latest[1]));
  }

  const Job& job_;
  Instant last_;
  std::set<std::string> said_;
  Convergence found_;
  std::vector<double> noise_;
  std::vector<double> mean_regions_;
};

}  // namespace

void converge(const Job& job) {
  const int grids = job.request.grids;
  if (grids < Request::least_grids || grids > Request::most_grids) {
    throw InputError(fmt::format("the number of grids is {}; give one from {} to {}", grids,
                                 Request::least_grids, Request::most_grids));
  }
  const Stopwatch stopwatch;
  job.summary.convergence = GridStudy(job).run();
  job.summary.seconds = stopwatch.seconds();
}

}  // namespace modejump
