// Problems for tests, and ways to compare their answers.
#pragma once

#include <vector>

#include "tests/support/dice.hpp"
#include "tests/support/walls.hpp"

namespace modejump::testing {

enum class Shape { separable, clamped, masked };

/// A well-posed problem drawn from everything that a case can say, with the instants to look at.
struct RandomCase {
  Problem problem;
  std::vector<Instant> instants;  ///< increasing, within 40 steps
  bool definite = true;           ///< whether P is nowhere negative
};

/// The same for the same arguments, on every machine.
RandomCase random_case(int seed, Shape shape, Index most_unknowns);

Schedule random_schedule(Dice& dice, const Clock& clock);

/// Heat on the unit box with one kind of wall: steady, and without data.
Problem box_problem(const std::vector<Index>& cells, WallKind walls = WallKind::dirichlet);
/// Values in [-1, 1] with no pattern, fixed by the position.
Field rough_field(int seed = 0);
/// The biharmonic operator on the clamped unit square.
Problem clamped_plate(Index cells);
/// The L of three unit squares in [-1, 1]^2.
Problem l_shape(Index cells);

std::vector<double> field_at(Solver& solver, const Problem& problem, Instant instant = {});
std::vector<double> probes_at(Solver& solver, const Problem& problem, Instant instant = {});
double largest_value(const std::vector<double>& values);
/// Infinite if a value is not finite.
double largest_difference(const std::vector<double>& a, const std::vector<double>& b);

/// The largest difference between two solvers' fields and probes at an instant, over the largest
/// value in the field of `reference`.
double relative_error(Solver& solver, Solver& reference, const Problem& problem,
                      Instant instant = {});

/// Stepping with every solve refined, which the baseline spares a box of one material.
std::unique_ptr<Solver> make_refined_stepping(const Problem& problem);

}  // namespace modejump::testing
