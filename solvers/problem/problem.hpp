// m du/dt + P(A) u = sources + Q(A) b, where A u - b is the discrete -Laplacian of u with its
// boundary data and Q(x) = (P(x) - c0) / x. Without a clock the first term is absent.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solvers/problem/clock.hpp"
#include "solvers/problem/field.hpp"
#include "solvers/problem/grid.hpp"
#include "solvers/problem/polynomial.hpp"
#include "solvers/problem/schedule.hpp"

namespace modejump {

/// A field times a schedule.
struct Load {
  Field field;
  Schedule schedule;
};

struct Probe {
  std::string name;
  Position at{};
  std::optional<double> reaches;
};

/// One byte per point of the grid, not zero in the body. Empty if the body is the whole box.
using Body = std::vector<std::uint8_t>;

/// Solvers keep a reference to their problem, so it must outlive them.
struct Problem {
  Grid grid;
  Polynomial polynomial{0, 1};
  double capacity = 1;  ///< m
  std::vector<Load> sources;
  /// By axis and side: the value (Dirichlet), the outward gradient (Neumann) or the ambient
  /// (Robin). Zero on periodic and clamped walls.
  std::array<std::array<Load, 2>, limits::axes> wall_data;
  std::optional<Field> mask;  ///< the body is where it is not zero; never uses time
  Load outside;               ///< the value of every node outside the body, on a wall or not
  Field initial;              ///< sampled at the clock's start
  std::optional<Clock> clock;
  std::vector<Probe> probes;
  double tolerance = 1e-10;  ///< of the jump for clamped walls and masks, relative to the solution

  const Load& data(Face face) const { return wall_data[face.axis][face.side]; }
  /// The faces whose data are not zero.
  std::vector<Face> faces_with_data() const;
  /// Every load that is not zero: sources, wall data and the outside value.
  std::vector<const Load*> loads() const;
  /// Whether a load's field depends on time, so that no method can skip levels.
  bool must_march() const;
  /// Whether the eigenvectors of the box's axes diagonalise the problem.
  bool separable() const { return !mask && !grid.has(WallKind::clamped); }
  bool is_initial(Instant instant) const { return clock && instant == clock->first(); }
  /// The value of a load's schedule; 1 in a steady problem.
  double factor(const Load& load, Instant instant) const;
};

/// Samples the mask. Throws InputError if the body holds no unknown.
Body sample_body(const Problem& problem);

/// The number of unknowns in the body.
Index count_unknowns(const Grid& grid, const Body& body);

/// Zeroes the known nodes in an array over `box`.
void clear_known_nodes(const Grid& grid, const Box& box, std::span<double> values);

/// Samples `field` on the grid's slab, with zero at known nodes and outside the body.
void sample_unknowns(const Field& field, const Grid& grid, const Body& body, double time,
                     std::span<double> values);

}  // namespace modejump
