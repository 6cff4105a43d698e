// Conditions: which one holds on each face of the box and on a void, and its data.
#include <fmt/core.h>

#include "io/input/case/sections.hpp"

namespace modejump::input {
namespace {

/// Also checks that the condition has no key that its kind does not take.
WallKind read_kind(const Entry& condition) {
  const Words kinds{"dirichlet", "neumann", "robin", "periodic", "clamped"};  // as in WallKind
  if (!condition.is(Value::Type::table)) return static_cast<WallKind>(condition.choice(kinds));
  if (!condition.find("kind")) {
    condition.allow(
        {"kind", "value", "gradient", "flux", "power", "transfer", "ambient", "schedule"});
  }
  const auto kind = static_cast<WallKind>(condition.require("kind", "\"dirichlet\"").choice(kinds));
  Words keys{"kind"};
  if (kind == WallKind::dirichlet) keys = {"kind", "value", "schedule"};
  if (kind == WallKind::neumann) keys = {"kind", "gradient", "flux", "power", "schedule"};
  if (kind == WallKind::robin) keys = {"kind", "transfer", "ambient", "flux", "power", "schedule"};
  if (kind == WallKind::clamped) keys = {"kind", "value", "gradient", "schedule"};
  condition.allow(keys);
  return kind;
}

/// None at r = 0, unless the case names that very face.
std::optional<Entry> condition_on(const Entry& boundary, const Grid& grid, Face face) {
  const std::string name = grid.face_name(face);
  if (!grid.axes[face.axis].has_wall(face.side)) {
    if (const auto condition = boundary.find(name)) {
      condition->fail("there is no wall at r = 0; remove this condition, or let r start above 0");
    }
    return std::nullopt;
  }
  for (const std::string& key : {name, grid.axis_name(face.axis), std::string("all")}) {
    if (auto condition = boundary.find(key)) return condition;
  }
  boundary.fail(
      fmt::format("{0} has no condition; add one, such as {0} = \"dirichlet\", or all = "
                  "\"dirichlet\" for every face without its own",
                  name));
}

Surface read_surface(const Entry& condition, const Problem& problem, std::optional<Face> face) {
  const WallKind kind = read_kind(condition);
  Surface surface{.key = condition.key()};
  const char* value = kind == WallKind::robin ? "ambient" : "value";
  if (kind == WallKind::neumann) {
    condition.at_most_one_of({"gradient", "flux"});
    condition.at_most_one_of({"gradient", "power"});
  }
  surface.values = read_loads(condition, value, false, problem, face);
  surface.gradients = read_loads(condition, "gradient", false, problem, face);
  surface.fluxes = read_loads(condition, "flux", true, problem, face);
  if (condition.find("schedule") && surface.values.empty() && surface.gradients.empty() &&
      surface.fluxes.empty()) {
    condition.require(kind == WallKind::neumann ? "gradient" : value,
                      "1, for the schedule to multiply");
  }
  if (kind != WallKind::robin) return surface;
  const auto transfer = condition.find("transfer");
  if (!transfer) {
    condition.fail("transfer is missing; write { kind = \"robin\", transfer = 10, ambient = 0 }");
  }
  surface.transfer = read_field(*transfer, problem.grid, face);
  if (surface.transfer.is_zero()) surface.values.clear();
  return surface;
}

/// No transfer is insulation.
WallKind effective(WallKind kind, const Surface& surface) {
  return kind == WallKind::robin && surface.transfer.is_zero() ? WallKind::neumann : kind;
}

}  // namespace

void read_walls(const Entry& boundary, Grid& grid) {
  Words keys{"all"};
  for (int a = 0; a < grid.rank(); ++a) {
    keys.insert(keys.end(), {grid.axis_name(a), grid.face_name({a, 0}), grid.face_name({a, 1})});
  }
  keys.emplace_back("mask");
  boundary.allow(keys);
  // Also those conditions that more specific ones hide.
  for (const Entry& condition : boundary.members(std::ssize(keys))) read_kind(condition);
  for (int a = 0; a < grid.rank(); ++a) {
    for (const int side : {0, 1}) {
      const auto condition = condition_on(boundary, grid, {a, side});
      grid.axes[a].walls[side] = condition ? read_kind(*condition) : WallKind::neumann;
    }
  }
}

void read_boundary(const Entry& boundary, Problem& problem) {
  for (int a = 0; a < problem.grid.rank(); ++a) {
    for (const int side : {0, 1}) {
      const auto condition = condition_on(boundary, problem.grid, {a, side});
      if (!condition) continue;
      problem.walls[a][side] = read_surface(*condition, problem, Face{a, side});
      WallKind& kind = problem.grid.axes[a].walls[side];
      kind = effective(kind, problem.walls[a][side]);
    }
  }
  const auto edge = boundary.find("mask");
  if (!edge) return;
  if (!problem.mask) edge->fail("there is no domain.mask; add one, or remove this key");
  if (read_kind(*edge) != WallKind::dirichlet) {
    edge->fail(
        "a mask's edge can only hold a value; for any other condition, cut the shape out with a "
        "[[region]] that has `where` and a `surface`, in place of domain.mask");
  }
  problem.outside = read_surface(*edge, problem, std::nullopt);
}

Void read_void(const Entry& condition, const Problem& problem) {
  Surface surface = read_surface(condition, problem, std::nullopt);
  return {effective(read_kind(condition), surface), std::move(surface)};
}

}  // namespace modejump::input
