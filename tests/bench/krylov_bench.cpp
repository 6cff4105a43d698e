// Measures the jump for clamped walls and masks against its targets, and prints Markdown rows.
// Times are wall-clock and include set-up. Stepping really takes all its steps: allow five minutes.
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <string>

#include "tests/support/problems.hpp"

namespace modejump::testing {
namespace {

enum class Method { jump, stepped };

std::unique_ptr<Solver> make_solver(Method method, const Problem& problem) {
  if (method == Method::stepped) return make_stepping(problem, LinearSolverKind::cholesky);
  return make_jump(problem);
}

struct Run {
  double seconds = 0;
  Index solves = 0;
};

/// The run with the median time. It leaves its answer in `field`.
Run measure(Method method, const Problem& problem, Instant instant, int repeats,
            std::span<double> field) {
  std::vector<Run> runs;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    const auto solver = make_solver(method, problem);
    solver->snapshot(instant, field);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    runs.push_back({elapsed.count(), solver->report().solves});
  }
  std::sort(runs.begin(), runs.end(), [](Run a, Run b) { return a.seconds < b.seconds; });
  return runs[repeats / 2];
}

void print_row(const std::string& what, const std::string& measured, const std::string& target,
               bool met) {
  fmt::print("| {} | {} | {} | {} |\n", what, measured, target, met ? "met" : "MISSED");
  std::fflush(stdout);
}

/// A line of Linux's account of this process, in bytes; NaN on other systems.
double memory_figure(const std::string& name) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(name)) return 1024 * std::stod(line.substr(name.size()));
  }
  return NAN;
}

/// Must come first, while the peak of memory is its own.
void steady_plate() {
  Problem clamped = clamped_plate(2048);
  clamped.sources = {{{1}}};
  Problem hinged = clamped;
  hinged.grid = box_problem({2048, 2048}).grid;

  const double before = memory_figure("VmRSS:");
  Array field(clamped.grid.points().size(), 0);
  const Run slow = measure(Method::jump, clamped, {}, 5, field);
  const double fields = (memory_figure("VmHWM:") - before) / (8.0 * field.size());
  const Run fast = measure(Method::jump, hinged, {}, 5, field);
  const double ratio = slow.seconds / fast.seconds;
  print_row("Steady clamped plate over the hinged one, 2048²",
            fmt::format("{:.1f}× ({:.3f} s, {:.3f} s)", ratio, slow.seconds, fast.seconds), "≤ 30×",
            ratio <= 30);
  print_row("Its peak memory, with the result", fmt::format("{:.1f} fields", fields), "≤ 12",
            fields <= 12);
}

void plate_convergence() {
  constexpr double published = 0.00126531909;
  const auto centre = [](Index cells) {
    Problem problem = clamped_plate(cells);
    problem.sources = {{{1}}};
    problem.probes = {{"centre", {0.5, 0.5}}};
    return probes_at(*make_jump(problem), problem)[0];
  };
  double coarse = centre(128);
  for (const Index cells : {256, 512, 1024}) {
    const double fine = centre(cells);
    const double order = std::log2((coarse - published) / (fine - published));
    const double limit = (4 * fine - coarse) / 3;
    print_row(fmt::format("Clamped plate's centre, {}² and {}²", cells / 2, cells),
              fmt::format("order {:.4f}, limit {:.11f}", order, limit), "order 2, 0.001265319",
              std::abs(order - 2) < 0.01 && std::abs(limit - published) < 5e-10);
    coarse = fine;
  }
}

/// The baseline's own rounding exceeds the tolerance on a plate, so this reference is refined.
void against_refined_stepping(const std::string& name, Problem problem, double end) {
  problem.clock = Clock{.dt = end / 100};
  const Instant last = problem.clock->at(100);
  const double error =
      relative_error(*make_jump(problem), *make_refined_stepping(problem), problem, last);
  print_row(fmt::format("{}: jump less 100 refined steps to t = {:g}", name, end),
            fmt::format("{:.0e}", error), fmt::format("≤ {:g}", problem.tolerance),
            error <= problem.tolerance);
}

/// From u = 1 by backward Euler.
void against_stepping(const std::string& name, Problem problem, double dt, double target) {
  problem.initial = 1;
  std::vector<double> jumped(problem.grid.points().size());
  const auto solves = [&](Level level) {
    problem.clock = Clock{.dt = 1e4 * dt / level};
    return measure(Method::jump, problem, problem.clock->at(level), 1, jumped).solves;
  };
  const Index early = solves(1000);
  const Index late = solves(1'000'000'000);
  print_row(fmt::format("{}: solves for level 10⁹ and level 1,000 at t = {:g}", name, 1e4 * dt),
            fmt::format("{} and {}", late, early), "≤ 2×", late <= 2 * early);
  against_refined_stepping(name, problem, 1e4 * dt);

  problem.clock = Clock{.dt = dt};
  const Instant last = problem.clock->at(10'000);
  std::vector<double> stepped(jumped.size());
  const Run jump = measure(Method::jump, problem, last, 5, jumped);
  const Run stepping = measure(Method::stepped, problem, last, 1, stepped);
  const double ratio = stepping.seconds / jump.seconds;
  const double difference = largest_difference(jumped, stepped) / largest_value(jumped);
  print_row(fmt::format("{}: jump against 10,000 steps of {:g}, 256²", name, dt),
            fmt::format("{:.0f}× ({:.3f} s, {:.1f} s; they differ by {:.0e})", ratio, jump.seconds,
                        stepping.seconds, difference),
            fmt::format("≥ {:g}×", target), ratio >= target && difference <= 1e-6);
}

}  // namespace
}  // namespace modejump::testing

int main(int count, char** arguments) {
  namespace bench = modejump::testing;
  bench::steady_plate();
  bench::plate_convergence();
  if (count > 1 && arguments[1] == std::string("--without-stepping")) return 0;
  bench::against_stepping("L-shape", bench::l_shape(256), 1e-3, 50);
  bench::against_stepping("Clamped plate", bench::clamped_plate(256), 1e-6, 300);
}
