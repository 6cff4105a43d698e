// The tables that describe the problem, in the order in which they depend on each other.
#include <fmt/core.h>

#include <cmath>

#include "io/input/case/sections.hpp"
#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

void read_source(const Entry& table, Problem& problem) {
  table.allow({"value", "power", "schedule", "box", "region"});
  if (!table.find("power") && !table.value().children.empty()) {
    table.require("value", "1, or give the total as power");
  }
  const auto box = table.find("box");
  const auto region = table.find("region");
  for (Load& load : read_loads(table, "value", true, problem)) {
    Source& source = problem.sources.emplace_back(Source{std::move(load)});
    source.key = table.key();
    if (box) source.box = read_extent(*box, problem.grid);
    if (region) source.region = region->text();
  }
}

void read_initial(const Entry& initial, Problem& problem) {
  initial.allow({"value"});
  const auto value = initial.find("value");
  if (!value) return;
  std::optional<double> time;
  problem.initial = read_field(*value, problem.grid, {}, &time);
  if (!problem.clock) {
    if (problem.initial.uses_time()) value->fail("uses t, but there is no [time]; add it");
    if (!problem.is_nonlinear()) value->warn("has no effect: without [time] the case is steady");
  } else if (time && std::abs(*time - problem.clock->start) > 1e-14 * std::abs(*time)) {
    value->warn(
        fmt::format("this snapshot is from t = {0}, but the run starts at t = {1}; set "
                    "time.start = {0} to continue the earlier run",
                    *time, problem.clock->start));
  }
}

}  // namespace

Problem read_problem(const Entry& root) {
  Problem problem;
  const Entry domain = root.require("domain", "cells = [64, 64]");
  problem.grid = read_grid(domain, root.find("region"));
  if (const auto time = root.find("time")) problem.clock = read_clock(*time);
  const Entry boundary = root.require("boundary", "all = \"dirichlet\"");
  read_walls(boundary, problem.grid);
  // Files are fitted to the grid, so it has to be sound first.
  validate(problem.grid);
  read_materials(root, problem);
  if (const auto mask = domain.find("mask")) problem.mask = read_field(*mask, problem.grid);
  read_boundary(boundary, problem);
  if (const auto sources = root.find("source")) {
    for (const Entry& source : sources->items(limits::sources)) read_source(source, problem);
  }
  if (const auto initial = root.find("initial")) read_initial(*initial, problem);
  if (const auto probes = root.find("probe")) read_probes(*probes, problem);
  if (problem.is_adaptive()) problem.tolerance = 1e-6;
  if (const auto solver = root.find("solver")) {
    solver->allow({"tolerance"});
    if (const auto tolerance = solver->find("tolerance")) {
      problem.tolerance = tolerance->positive();
      if (problem.tolerance >= 1) tolerance->fail("is relative to the solution; give less than 1");
      if (problem.is_adaptive() && problem.tolerance < 1e-13) {
        tolerance->fail("is within the rounding of the steps; give 1e-13 or more");
      }
    }
  }
  validate(problem);
  return problem;
}

}  // namespace modejump::input
