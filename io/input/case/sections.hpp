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

Schedule read_schedule(const Entry& schedule);
/// For the tables read so far, and a run from `start` to `end`.
void warn_of_tables_outside(Context& context, double start, double end);

/// The field under `key` of `table`, or zero, with the schedule beside it. Needs grid and clock.
Load read_load(const Entry& table, std::string_view key, const Problem& problem,
               std::optional<Face> face = {});

/// The kinds of the walls, which complete the grid, and their data. Needs equation and clock.
void read_boundary(const Entry& boundary, Problem& problem);
/// The value outside a mask. Needs the mask.
Load read_outside(const Entry& condition, const Problem& problem);

Clock read_clock(const Entry& time);
Date read_epoch(const Entry& epoch);
/// Sorted and distinct.
std::vector<Instant> read_snapshots(const Entry& time, const Clock& clock);
/// The start and `count` more instants evenly up to `last`, merged with `others`.
std::vector<Instant> evenly_spaced(const Clock& clock, Instant last, Index count,
                                   std::vector<Instant> others = {});

}  // namespace modejump::input
