// Scripts depend on these names: add to them, and rename none. docs/commands.md lists them.
#include <nlohmann/json.hpp>
#include <numeric>

#include "engine/report/summary.hpp"
#include "solvers/problem/version.hpp"

namespace modejump {
namespace {

using Json = nlohmann::ordered_json;

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json cells_of(const Grid& grid) {
  Json cells;
  for (const Axis& axis : grid.axes) cells.push_back(axis.cells);
  return cells;
}

Json step_of(const Summary& summary, const std::optional<Instant>& instant) {
  return summary.has_levels() && instant ? Json(instant->level) : Json();
}

Json row_of(const Summary& summary, const SnapshotRow& row) {
  Json json{{"step", step_of(summary, row.instant)}, {"time", row.instant.time}};
  if (row.statistics) {
    json["min"] = row.statistics->minimum;
    json["max"] = row.statistics->maximum;
    json["mean"] = row.statistics->mean;
  }
  if (summary.command != Command::compare) return json;
  const auto& compared = row.comparison;
  json["modal_seconds"] = row.seconds;
  json["stepped_seconds"] = compared ? Json(compared->stepped_seconds) : Json();
  json["ratio"] = compared ? Json(compared->stepped_seconds / row.seconds) : Json();
  json["difference"] = compared ? Json(compared->difference) : Json();
  json["tolerance"] = compared ? Json(compared->tolerance) : Json();
  return json;
}

void add_run(const Summary& summary, Json& json) {
  const SolverReport& first = summary.methods.front().report;
  json["solves"] = first.solves;
  if (first.steps) {
    json["steps_taken"] = first.steps->taken;
    json["steps_rejected"] = first.steps->rejected;
    json["steps_implicit"] = first.steps->implicit;
    json["stages"] = first.steps->stages;
  }
  json["error_estimate"] = or_null(first.error_estimate);
  for (const auto& [report, timings] : summary.methods) {
    const auto add_known = [](double sum, double seconds) {
      return std::isnan(seconds) ? sum : sum + seconds;
    };
    json["timings"][timings.method] = {
        {"route", report.route},
        {"setup", timings.setup},
        {"solve", std::accumulate(timings.solve.begin(), timings.solve.end(), 0.0, add_known)},
        {"write", timings.write},
        {"total", timings.total}};
  }
  for (const SnapshotRow& row : summary.rows) json["snapshots"].push_back(row_of(summary, row));
  json["probes"] = Json::array();
  for (const auto& [probe, value, reached, compared] : summary.probes) {
    json["probes"].push_back({{"name", probe.name},
                              {"value", value},
                              {"reaches", or_null(probe.reaches)},
                              {"reached_at", reached ? Json(reached->time) : Json()},
                              {"reached_step", step_of(summary, reached)}});
    if (summary.command != Command::compare) continue;
    Json& own = json["probes"].back();
    own["difference"] = compared ? Json(compared->difference) : Json();
    own["tolerance"] = compared ? Json(compared->tolerance) : Json();
    own["stepped_reached_step"] = step_of(summary, compared ? compared->reached : std::nullopt);
    own["agree"] = compared ? Json(compared->agrees()) : Json();
  }
  json["xdmf"] = or_null(summary.xdmf);
  if (summary.command != Command::compare) return;
  json["budget"] = or_null(summary.budget);
  json["agree"] = summary.agrees();
}

void add_readings(const Readings& readings, Json& json) {
  json["tables"] = Json::array();
  for (const TableReading& table : readings.tables) {
    Json time_columns = Json::array();
    for (const auto& column : table.time_columns) time_columns.push_back(column.number);
    json["tables"].push_back({{"key", table.key},
                              {"file", table.file},
                              {"column", table.column.number},
                              {"name", table.column.name},
                              {"time_columns", time_columns},
                              {"rows", table.rows},
                              {"skipped", table.skipped},
                              {"first_time", table.first_time},
                              {"last_time", table.last_time},
                              {"min", table.minimum},
                              {"max", table.maximum},
                              {"epoch", or_null(table.epoch)}});
  }
  json["marched_terms"] = Json::array();
  for (const auto& [key, term, reason] : readings.marched_terms) {
    json["marched_terms"].push_back({{"key", key}, {"term", term}, {"reason", reason}});
  }
}

void add_convergence(const Summary& summary, Json& json) {
  const auto& [instant, grids, quantities] = *summary.convergence;
  json["step"] = step_of(summary, instant);
  json["time"] = instant.time;
  for (const auto& [refine, grid, unknowns] : grids) {
    json["grids"].push_back(
        {{"refine", refine}, {"cells", cells_of(grid)}, {"unknowns", unknowns}});
  }
  for (const auto& [name, values, estimate, dt_error] : quantities) {
    json["quantities"].push_back({{"name", name},
                                  {"values", values},
                                  {"order", or_null(estimate.order)},
                                  {"limit", or_null(estimate.limit)},
                                  {"error", or_null(estimate.error)},
                                  {"dt_error", or_null(dt_error)},
                                  {"converges", estimate.limit.has_value()}});
  }
}

void add_inverse(const InverseSummary& inverse, Json& json) {
  json["step"] = or_null(inverse.step);
  if (inverse.entry) {
    json["row"] = inverse.entry->first;
    json["column"] = inverse.entry->second;
    json["value"] = inverse.value;
  } else {
    json["columns"] = inverse.columns;
  }
}

}  // namespace

std::string as_json(const Summary& summary) {
  constexpr std::array commands{"run", "compare", "check", "inverse", "converge"};
  Json json{{"command", commands.at(static_cast<int>(summary.command))},
            {"program_version", program_version},
            {"title", summary.title},
            {"unknowns", summary.unknowns},
            {"scheme", summary.clock ? scheme_name(summary.clock->scheme) : "steady"},
            {"dt", summary.has_levels() ? Json(summary.clock->dt) : Json()},
            {"threads", summary.threads},
            {"ranks", summary.ranks}};
  json["cells"] = cells_of(summary.grid);
  if (summary.inverse) {
    add_inverse(*summary.inverse, json);
  } else {
    json["method"] = summary.methods.front().timings.method;
    json["route"] = summary.methods.front().report.route;
    json["sealed_pieces"] = summary.sealed_pieces;
    json["loads"] = Json::array();
    for (const auto& [name, power] : summary.loads) {
      json["loads"].push_back({{"name", name}, {"power", power}});
    }
  }
  if (!summary.rows.empty()) add_run(summary, json);
  if (summary.convergence) add_convergence(summary, json);
  if (summary.forecast) {
    json["snapshot_count"] = summary.forecast->snapshots;
    json["memory_bytes"] = std::round(summary.forecast->memory);
    json["file_bytes"] = std::round(summary.forecast->file);
    add_readings(summary.readings, json);
  } else {
    json["seconds"] = summary.seconds;
  }
  json["output"] = or_null(summary.output);
  json["warnings"] = summary.warnings;
  // A file's name need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace modejump
