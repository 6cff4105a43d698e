// The [boundary] table: which condition holds on each face, and its data.
#include <fmt/core.h>

#include <cmath>

#include "io/input/case/sections.hpp"

namespace modejump::input {
namespace {

/// Also checks that the condition has no key that its kind does not take.
WallKind read_kind(const Entry& condition) {
  const Words kinds{"dirichlet", "neumann", "robin", "periodic", "clamped"};  // as in WallKind
  if (!condition.is(Value::Type::table)) return static_cast<WallKind>(condition.choice(kinds));
  if (!condition.find("kind")) {
    condition.allow({"kind", "value", "gradient", "flux", "transfer", "ambient", "schedule"});
  }
  const auto kind = static_cast<WallKind>(condition.require("kind", "\"dirichlet\"").choice(kinds));
  Words keys{"kind"};
  if (kind == WallKind::dirichlet) keys = {"kind", "value", "schedule"};
  if (kind == WallKind::neumann) keys = {"kind", "gradient", "flux", "schedule"};
  if (kind == WallKind::robin) keys = {"kind", "transfer", "ambient", "schedule"};
  condition.allow(keys);
  return kind;
}

Entry condition_on(const Entry& boundary, Face face) {
  for (const std::string& key : {face_name(face), axis_name(face.axis), std::string("all")}) {
    if (const auto condition = boundary.find(key)) return *condition;
  }
  boundary.fail(
      fmt::format("{0} has no condition; add one, such as {0} = \"dirichlet\", or all = "
                  "\"dirichlet\" for every face without its own",
                  face_name(face)));
}

/// `amount` over k, the coefficient of A, by which a flux or a transfer becomes a gradient.
double per_conductivity(const Entry& entry, double amount, const Problem& problem) {
  const double conductivity = problem.polynomial.coefficient(1);
  if (!std::isfinite(amount / conductivity)) {
    entry.fail(
        fmt::format("needs a conductivity, but the equation's coefficient of A is {}; give "
                    "the equation one, or use a neumann condition with a gradient",
                    conductivity));
  }
  return amount / conductivity;
}

double read_beta(const Entry& condition, const Axis& axis, const Problem& problem) {
  if (!condition.find("transfer")) {
    condition.fail("transfer is missing; write { kind = \"robin\", transfer = 10, ambient = 0 }");
  }
  const Entry transfer = *condition.find("transfer");
  if (transfer.real() < 0) transfer.fail("must not be negative; heat flows from warm to cold");
  const double beta = per_conductivity(transfer, transfer.real(), problem);
  if (beta < 0) {
    transfer.fail(
        "needs a positive conductivity, but the equation's coefficient of A is negative; "
        "use a dirichlet or neumann condition");
  }
  if (beta > 0 && axis.cells > limits::cells_per_robin_axis) {
    condition.fail(
        fmt::format("an axis with a robin wall is limited to {} cells, and this has {}; "
                    "lower domain.cells",
                    limits::cells_per_robin_axis, axis.cells));
  }
  return beta;
}

void require_clampable(const Entry& condition, const Problem& problem) {
  if (problem.polynomial.degree() != 2) {
    condition.fail(
        fmt::format("needs an equation.polynomial of degree 2, not {}; give one such as "
                    "[0, 0, 1], or use \"dirichlet\"",
                    problem.polynomial.degree()));
  }
  if (problem.grid.axes[0].centering != Centering::node) {
    condition.fail("needs node centring; set domain.centering = \"node\"");
  }
  if (problem.grid.rank() > 3) {
    condition.fail("clamped walls take 1 to 3 axes; use \"dirichlet\" for hinged ones");
  }
}

void read_walls(const Entry& boundary, int a, Problem& problem) {
  Axis& axis = problem.grid.axes[a];
  for (const int side : {0, 1}) {
    const Entry condition = condition_on(boundary, {a, side});
    WallKind& kind = axis.walls[side];
    kind = read_kind(condition);
    if (kind == WallKind::clamped) require_clampable(condition, problem);
    if (kind != WallKind::robin) continue;
    axis.beta[side] = read_beta(condition, axis, problem);
    if (axis.beta[side] == 0) kind = WallKind::neumann;  // no transfer is insulation
  }
  if (axis.has(WallKind::periodic) && axis.walls[0] != axis.walls[1]) {
    const int side = axis.periodic() ? 0 : 1;
    condition_on(boundary, {a, side})
        .fail(fmt::format("{} is periodic, but {} is not; make both sides periodic, or neither",
                          face_name({a, side}), face_name({a, 1 - side})));
  }
}

Load read_data(const Entry& condition, Face face, const Problem& problem) {
  const WallKind kind = read_kind(condition);
  if (kind == WallKind::robin) {
    const Load ambient = read_load(condition, "ambient", problem, face);
    return problem.grid.axes[face.axis].beta[face.side] > 0 ? ambient : Load{};
  }
  if (kind != WallKind::neumann) return read_load(condition, "value", problem, face);
  const auto given = condition.at_most_one_of({"gradient", "flux"});
  if (!given || given->value().name == "gradient") {
    return read_load(condition, "gradient", problem, face);
  }
  Load load = read_load(condition, "flux", problem, face);
  load.field = load.field.scaled(per_conductivity(*given, 1, problem));
  if (!std::isfinite(load.field.constant().value_or(0))) {
    given->fail("overflows when divided by the conductivity; choose other units");
  }
  return load;
}

}  // namespace

void read_boundary(const Entry& boundary, Problem& problem) {
  const int rank = problem.grid.rank();
  Words keys{"all"};
  for (int a = 0; a < rank; ++a) {
    keys.insert(keys.end(), {axis_name(a), face_name({a, 0}), face_name({a, 1})});
  }
  keys.emplace_back("mask");
  boundary.allow(keys);
  // Also those conditions that more specific ones hide.
  for (const Entry& condition : boundary.members(std::ssize(keys))) read_kind(condition);

  for (int a = 0; a < rank; ++a) read_walls(boundary, a, problem);
  for (int a = 0; a < rank; ++a) {
    for (const int side : {0, 1}) {
      problem.wall_data[a][side] = read_data(condition_on(boundary, {a, side}), {a, side}, problem);
    }
  }
}

Load read_outside(const Entry& condition, const Problem& problem) {
  if (!problem.mask) condition.fail("there is no domain.mask; add one, or remove this key");
  if (read_kind(condition) != WallKind::dirichlet) {
    condition.fail(
        "a mask's edge can only hold a value; write { kind = \"dirichlet\", value = 0 }");
  }
  return read_load(condition, "value", problem);
}

}  // namespace modejump::input
