// The physics, in the user's units:
//   m du/dt + P(L) u + loss u = sources + reaction + Laplacian(laplacian_of),
//   L u = -div(k grad u),  m = density specific_heat.
// P(L) is L itself unless there is just one material. Without a clock the first term is absent.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "solvers/problem/clock.hpp"
#include "solvers/problem/field.hpp"
#include "solvers/problem/grid.hpp"
#include "solvers/problem/point_function.hpp"
#include "solvers/problem/polynomial.hpp"
#include "solvers/problem/schedule.hpp"

namespace modejump {

/// A field times a schedule.
struct Load {
  Field field;
  Schedule schedule;
  std::optional<double> power;  ///< of a source or a flux, whose field then only gives the shape
  std::string key;              ///< where the case gives it: "source[1]"
};

struct Source : Load {
  std::optional<Extent> box;
  std::optional<std::string> region;
};

/// Constant in a cell, so its fields are sampled on the cell-centred grid.
struct Material {
  std::vector<Field> conductivity{1};  ///< one for all axes, or one for each
  std::optional<Field> density;
  std::optional<Field> specific_heat;
  Field loss;
  std::string conductivity_key = "conductivity";  ///< or "diffusivity"
};

/// The data of a condition; the terms of each list add up. With c1 the coefficient of L in P, and n
/// the outward normal, a Robin surface has c1 k du/dn = transfer (value - u) + flux.
struct Surface {
  std::vector<Load> values;  ///< u on a Dirichlet or clamped surface, and a Robin one's ambient
  std::vector<Load> gradients;
  std::vector<Load> fluxes;
  Field transfer;
  std::string key;  ///< where the case gives it: "boundary.all"
};

struct Void {
  WallKind kind = WallKind::neumann;
  Surface surface;
  bool staircase = false;  ///< whether the faces of a curved shape count with their own area
};

/// The cells whose centres lie in `box` and where `where` is not zero.
struct Region {
  std::string name;  ///< may be empty
  Extent box;
  Field where = 1;  ///< on the cell-centred grid
  std::variant<Material, Void> filling;
};

struct Contact {
  std::array<std::string, 2> between;
  double resistance = 0;  ///< of unit area
};

struct Probe {
  enum class Kind { point, mean, flow, integral };

  std::string name;
  Position at{};
  std::optional<double> reaches;
  Kind kind = Kind::point;
  /// The region of a mean, or else it has a box; the face or the void of a flow.
  std::optional<std::string> of;
  Extent box;
  std::shared_ptr<const PointFunction> integrand;
};

/// Solvers keep a reference to their problem, so it must outlive them.
struct Problem {
  Grid grid;
  Polynomial polynomial{0, 1};
  std::optional<Material> material = Material{};  ///< fills what the regions leave
  std::vector<Region> regions;                    ///< a later one overwrites an earlier one
  std::vector<Contact> contacts;
  std::vector<Source> sources;
  std::shared_ptr<const PointFunction> reaction;           ///< null if there is none
  std::shared_ptr<const PointFunction> laplacian_of;       ///< likewise; it uses no differences
  std::array<std::array<Surface, 2>, limits::axes> walls;  ///< by axis and side
  std::optional<Field> mask;  ///< nodes where it is zero are held at the values of `outside`
  Surface outside;
  Field initial;  ///< sampled at the clock's start
  std::optional<Clock> clock;
  std::vector<Probe> probes;
  double tolerance = 1e-10;  ///< of whatever iterates or adapts, relative to the solution

  const Surface& wall(Face face) const { return walls[face.axis][face.side]; }
  /// The position of the region with this name.
  std::optional<int> find_region(const std::string& name) const;
  /// The face with this name, if it has a wall.
  std::optional<Face> find_face(const std::string& name) const;
  /// Every load that is not zero.
  std::vector<const Load*> loads() const;
  /// Whether a load's field depends on time, so that no method can skip levels.
  bool must_march() const;
  bool is_nonlinear() const { return reaction || laplacian_of; }
  bool is_adaptive() const { return clock && clock->scheme == Scheme::adaptive; }
  bool is_initial(Instant instant) const { return clock && instant == clock->first(); }
  /// The value of a schedule; 1 in a steady problem.
  double factor(const Schedule& schedule, Instant instant) const {
    return clock ? schedule_value(schedule, *clock, instant) : 1;
  }
};

/// Throws InputError, with the case's key, for all that is meaningless before any field is sampled.
void validate(const Problem& problem);
/// The part of that for nonlinear terms, the adaptive scheme and integrals.
void validate_nonlinear(const Problem& problem);

}  // namespace modejump
