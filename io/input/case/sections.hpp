// The readers of a case's parts. Each expects the parts that `read_case` reads before it.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "io/input/case/entry.hpp"
#include "io/input/data/dates.hpp"
#include "io/input/data/stored_array.hpp"
#include "solvers/problem/problem.hpp"

namespace modejump::input {

/// From the whole document, once its parameters are known.
Problem read_problem(const Entry& root);

/// A number, an expression or a file, on the grid's points or on one face's. `time` receives the
/// time of the snapshot, if the field is one from an earlier result.
Field read_field(const Entry& entry, const Grid& grid, std::optional<Face> face = {},
                 std::optional<double>* time = nullptr);

/// The same for a table with `file`, and for an array that `entry` stands for.
Field read_file_field(const Entry& table, const Grid& grid, std::optional<Face> face,
                      std::optional<double>* time);
Field read_array_field(const Entry& entry, std::unique_ptr<StoredArray> stored, const Grid& grid,
                       std::optional<Face> face, std::optional<double>* time);
bool names_data_file(const std::string& text);
/// The key `decimal` beside a text file; 0 without it.
char read_decimal_mark(const Entry& table);

/// An expression in the solution, which may use the arguments before `end`.
std::shared_ptr<const PointFunction> read_function(const Entry& entry, const Grid& grid, int end);

Schedule read_schedule(const Entry& schedule);
/// For the tables read so far, and a run from `start` to `end`.
void warn_of_tables_outside(Context& context, double start, double end);

/// The loads that `table` gives under `key`: none, one with the schedule and the power beside it,
/// or a list of such tables. `takes_power` is for a source or a flux. Needs grid and clock.
std::vector<Load> read_loads(const Entry& table, std::string_view key, bool takes_power,
                             const Problem& problem, std::optional<Face> face = {});
/// The load of `datum` as a sum of fields times schedules, if its dependence on t allows that.
std::vector<Load> follow_time(const Entry& datum, const Load& load, const Problem& problem);

/// The axes, without their walls. `regions` place the grid lines of domain.spacing.
Grid read_grid(const Entry& domain, const std::optional<Entry>& regions);
/// A box such as { x = [0, 1] }. Only the names of the grid's axes need to be known.
Extent read_extent(const Entry& box, const Grid& grid);
std::vector<Entry> one_per_axis(const Entry& list, int rank);

/// [equation], [[region]] and [[contact]]. Needs walls and clock.
void read_materials(const Entry& root, Problem& problem);

/// The kinds of the walls, which complete the grid.
void read_walls(const Entry& boundary, Grid& grid);
/// The data of the walls and of a mask's edge. Needs mask and clock.
void read_boundary(const Entry& boundary, Problem& problem);
Void read_void(const Entry& condition, const Problem& problem);

/// Of a probe or a region, which also names a part of the result.
std::string read_dataset_name(const Entry& name);
void read_probes(const Entry& list, Problem& problem);

Clock read_clock(const Entry& time);
Date read_epoch(const Entry& epoch);
/// Sorted and distinct. If none is `needed` and none is asked for, the start alone.
std::vector<Instant> read_snapshots(const Entry& time, const Clock& clock, bool needed);
/// The start and `count` more instants evenly up to `last`, merged with `others`.
std::vector<Instant> evenly_spaced(const Clock& clock, Instant last, Index count,
                                   std::vector<Instant> others = {});

}  // namespace modejump::input
