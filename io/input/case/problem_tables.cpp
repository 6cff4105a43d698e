// The tables that describe the problem: domain, equation, sources, initial state and probes.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "io/input/case/sections.hpp"
#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

std::vector<Entry> one_per_axis(const Entry& list, int rank) {
  auto items = list.items(limits::axes);
  if (std::ssize(items) != rank) {
    list.fail(fmt::format("give one number for each of the {} axes of domain.cells", rank));
  }
  return items;
}

Grid read_axes(const Entry& domain) {
  domain.allow({"cells", "size", "origin", "centering", "mask"});
  const Entry cells = domain.require("cells", "[64, 64]");
  const auto centering = domain.find("centering");
  const bool on_cells = centering && centering->choice({"node", "cell"}) == 1;
  Grid grid;
  for (const Entry& count : cells.items(limits::axes)) {
    grid.axes.push_back({.cells = count.whole(1, limits::cells_per_axis),
                         .centering = on_cells ? Centering::cell : Centering::node});
  }
  if (grid.axes.empty()) cells.fail("is empty; give the number of cells along each axis");

  const auto along = [&](const Entry& entry, int axis) {
    return entry.is(Value::Type::array) ? one_per_axis(entry, grid.rank())[axis] : entry;
  };
  for (int a = 0; a < grid.rank(); ++a) {
    Axis& axis = grid.axes[a];
    if (const auto size = domain.find("size")) {
      axis.size = along(*size, a).positive();
      if (!std::isnormal(axis.spacing() * axis.spacing())) {
        size->fail("the square of the spacing is beyond double precision; choose other units");
      }
    }
    if (const auto origin = domain.find("origin")) {
      axis.origin = along(*origin, a).real();
      if (axis.origin + axis.spacing() / 2 == axis.origin) {
        origin->fail("double precision cannot tell the points apart; move the box nearer to 0");
      }
    }
  }
  return grid;
}

/// Once the walls are known.
void require_usable_counts(const Entry& cells, const Grid& grid) {
  double points = 1;
  for (int a = 0; a < grid.rank(); ++a) {
    if (grid.axes[a].unknowns() < 1) {
      cells.fail(fmt::format("axis {} has no unknown between its walls; give it at least 2 cells",
                             axis_name(a)));
    }
    points *= grid.axes[a].points();
  }
  if (points > limits::points) {
    cells.fail(fmt::format("that is {:.3g} points, over the limit of {:.3g}; use fewer cells",
                           points, static_cast<double>(limits::points)));
  }
}

void read_equation(const Entry& equation, Problem& problem) {
  equation.allow({"diffusivity", "conductivity", "density", "specific_heat", "polynomial"});
  const auto form = equation.at_most_one_of({"diffusivity", "conductivity", "polynomial"});
  if (!form) equation.fail("add one of diffusivity, conductivity and polynomial");
  if (form->value().name == "polynomial") {
    std::vector<double> coefficients;
    for (const Entry& item : form->items(limits::degree + 1)) coefficients.push_back(item.real());
    if (!form->is(Value::Type::array) || coefficients.empty()) {
      form->fail("must list the coefficients from c0 on, such as [0, 1, 1]");
    }
    problem.polynomial = Polynomial(coefficients);
  } else {
    problem.polynomial = {0, form->positive()};
  }
  for (const char* key : {"density", "specific_heat"}) {
    const auto factor = equation.find(key);
    if (!factor) continue;
    if (form->value().name != "conductivity") {
      factor->fail(
          fmt::format("goes with conductivity, not with {}; remove it", form->value().name));
    }
    problem.capacity *= factor->positive();
    if (!std::isnormal(problem.capacity)) {
      factor->fail("density * specific_heat is beyond double precision; choose other units");
    }
  }
}

Field read_mask(const Entry& entry, const Problem& problem) {
  if (problem.grid.axes[0].centering != Centering::node) {
    entry.fail("a mask needs node centring; set domain.centering = \"node\"");
  }
  if (problem.polynomial.degree() != 1) {
    entry.fail(
        fmt::format("a mask needs an equation of degree 1, not {}; remove the mask, or give "
                    "a diffusivity, a conductivity or a polynomial [c0, c1]",
                    problem.polynomial.degree()));
  }
  Field mask = read_field(entry, problem.grid);
  if (mask.uses_time()) entry.fail("the body cannot change with time; remove t");
  return mask;
}

void read_initial(const Entry& initial, Problem& problem) {
  initial.allow({"value"});
  const auto value = initial.find("value");
  if (!value) return;
  std::optional<double> time;
  problem.initial = read_field(*value, problem.grid, {}, &time);
  if (!problem.clock) {
    if (problem.initial.uses_time()) value->fail("uses t, but there is no [time]; add it");
    value->warn("has no effect: without [time] the case is steady");
  } else if (time && std::abs(*time - problem.clock->start) > 1e-14 * std::abs(*time)) {
    value->warn(
        fmt::format("this snapshot is from t = {0}, but the run starts at t = {1}; set "
                    "time.start = {0} to continue the earlier run",
                    *time, problem.clock->start));
  }
}

Probe read_probe(const Entry& table, const Problem& problem) {
  constexpr std::size_t longest_name = 200;
  table.allow({"name", "at", "reaches"});
  const Entry name = table.require("name", "\"centre\"");
  Probe probe{name.text()};
  if (probe.name == "time") name.fail("/probes/time holds the times; choose another name");
  if (trimmed(probe.name).empty() || probe.name == "." || probe.name == ".." ||
      probe.name.size() > longest_name ||
      std::any_of(probe.name.begin(), probe.name.end(),
                  [](unsigned char c) { return c == '/' || c < ' '; })) {
    name.fail(fmt::format("cannot name an HDF5 dataset; give a word of at most {} bytes, without /",
                          longest_name));
  }
  const auto at = one_per_axis(table.require("at", "[0.5, 0.5]"), problem.grid.rank());
  for (int a = 0; a < problem.grid.rank(); ++a) {
    const Axis& axis = problem.grid.axes[a];
    const double slack =
        4 * std::numeric_limits<double>::epsilon() * (std::abs(axis.origin) + axis.size);
    probe.at[a] = at[a].real();
    if (probe.at[a] < axis.origin - slack || probe.at[a] > axis.origin + axis.size + slack) {
      at[a].fail(fmt::format("probe \"{}\" lies outside the box; give {} from {:.15g} to {:.15g}",
                             probe.name, axis_name(a), axis.origin, axis.origin + axis.size));
    }
  }
  if (const auto reaches = table.find("reaches")) {
    if (!problem.clock)
      reaches->fail("without [time] the case is steady; remove it, or add [time]");
    probe.reaches = reaches->real();
  }
  return probe;
}

void read_probes(const Entry& list, Problem& problem) {
  std::set<std::string> names;
  for (const Entry& table : list.items(limits::probes)) {
    problem.probes.push_back(read_probe(table, problem));
    if (!names.insert(problem.probes.back().name).second) {
      table.find("name")->fail("an earlier probe has this name; choose another");
    }
  }
}

}  // namespace

Problem read_problem(const Entry& root) {
  Problem problem;
  const Entry domain = root.require("domain", "cells = [64, 64]");
  problem.grid = read_axes(domain);
  read_equation(root.require("equation", "diffusivity = 1"), problem);
  if (const auto time = root.find("time")) problem.clock = read_clock(*time);
  const Entry boundary = root.require("boundary", "all = \"dirichlet\"");
  read_boundary(boundary, problem);
  require_usable_counts(*domain.find("cells"), problem.grid);
  if (const auto mask = domain.find("mask")) problem.mask = read_mask(*mask, problem);
  if (const auto edge = boundary.find("mask")) problem.outside = read_outside(*edge, problem);
  if (const auto sources = root.find("source")) {
    for (const Entry& source : sources->items(limits::sources)) {
      source.allow({"value", "schedule"});
      problem.sources.push_back(read_load(source, "value", problem));
    }
  }
  if (const auto initial = root.find("initial")) read_initial(*initial, problem);
  if (const auto probes = root.find("probe")) read_probes(*probes, problem);
  if (const auto solver = root.find("solver")) {
    solver->allow({"tolerance"});
    if (const auto tolerance = solver->find("tolerance")) {
      problem.tolerance = tolerance->positive();
      if (problem.tolerance >= 1) tolerance->fail("is relative to the solution; give less than 1");
    }
  }
  return problem;
}

}  // namespace modejump::input
