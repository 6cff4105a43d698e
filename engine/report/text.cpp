#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "engine/report/summary.hpp"
#include "engine/system/resources.hpp"

namespace modejump {
namespace {

std::string line(const std::string& label, const std::string& text) {
  return fmt::format("  {:<9}{}\n", label, text);
}

std::string counted(std::int64_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// As one word for a shell, so that the suggested commands can be pasted.
std::string quoted(const std::filesystem::path& path) {
  const std::string& text = path.native();
  if (text.find_first_of(" \t\n\"'`$&|;<>()[]{}*?!#~\\") == std::string::npos) return text;
  std::string word = "'";
  for (const char character : text) word += character == '\'' ? "'\\''" : std::string(1, character);
  return word + "'";
}

std::string grid_text(const Grid& grid, Index unknowns) {
  std::string cells;
  for (const Axis& axis : grid.axes) {
    cells += fmt::format("{}{}", cells.empty() ? "" : " x ", axis.cells);
  }
  return fmt::format("{} cells, {}", cells, counted(unknowns, "unknown"));
}

std::string heading(const Summary& summary) {
  std::string text = summary.title + "\n" + line("grid", grid_text(summary.grid, summary.unknowns));
  if (summary.convergence) {
    const RefinedGrid& finest = summary.convergence->grids.back();
    text += line("finest", grid_text(finest.grid, finest.unknowns));
  }
  if (summary.inverse) return text;
  std::string scheme = summary.clock ? scheme_name(summary.clock->scheme) : "steady";
  if (summary.has_levels()) scheme += fmt::format(", dt = {}", summary.clock->dt);
  text += line("scheme", scheme);
  for (const auto& [name, power] : summary.loads) {
    text += line("load", fmt::format("{} brings {:.10g} in all", name, power));
  }
  for (const auto& [report, timings] : summary.methods) {
    std::string method = fmt::format("{}: {}", timings.method, report.route);
    if (report.solves > 0) method += ", " + counted(report.solves, "solve");
    if (report.error_estimate)
      method += fmt::format(", error estimate {:.1e}", *report.error_estimate);
    text += line("method", method);
    if (!report.steps) continue;
    text +=
        line("steps", fmt::format("{} taken, {} rejected; {}", report.steps->taken,
                                  report.steps->rejected, counted(report.steps->stages, "stage")));
  }
  return text + line("threads", summary.ranks == 1 ? std::to_string(summary.threads)
                                                   : fmt::format("{} on each of {} ranks",
                                                                 summary.threads, summary.ranks));
}

std::string step_of(const Summary& summary, Instant instant) {
  return summary.has_levels() ? std::to_string(instant.level) : "-";
}

std::string snapshot_table(const Summary& summary) {
  constexpr std::size_t at_each_end = 12;
  constexpr const char* columns = "{:>16}  {:>14}  {:>17}  {:>17}  {:>17}\n";
  std::string text = fmt::format(columns, "step", "time", "min", "max", "mean");
  const auto digits = [](double value) { return fmt::format("{:.10g}", value + 0.0); };
  const std::size_t rows = summary.rows.size();
  for (std::size_t i = 0; i < rows; ++i) {
    if (i == at_each_end && rows > 2 * at_each_end + 1) {
      text += fmt::format("{:>16}  ({} more)\n", "...", rows - 2 * at_each_end);
      i = rows - at_each_end;
    }
    const SnapshotRow& row = summary.rows[i];
    text += fmt::format(columns, step_of(summary, row.instant), digits(row.instant.time),
                        digits(row.statistics->minimum), digits(row.statistics->maximum),
                        digits(row.statistics->mean));
  }
  return text;
}

std::string comparison_table(const Summary& summary) {
  std::string text = fmt::format("{:>16}  {:>11}  {:>11}  {:>9}  {:>10}\n", "step", "modal (s)",
                                 "stepped (s)", "ratio", "difference");
  for (const SnapshotRow& row : summary.rows) {
    text += fmt::format("{:>16}  {:>11.3g}  ", step_of(summary, row.instant), row.seconds);
    if (!row.comparison) {
      text += fmt::format("not reached within the budget of {:g} s\n", *summary.budget);
      continue;
    }
    const auto [seconds, difference, tolerance] = *row.comparison;
    const double ratio = seconds / row.seconds;
    text += fmt::format("{:>11.3g}  {:>9.{}f}  {:>10.1e}", seconds, ratio, ratio < 100 ? 1 : 0,
                        difference);
    if (!row.comparison->agrees()) text += fmt::format("  beyond rounding ({:.1e})", tolerance);
    text += "\n";
  }
  return text;
}

std::string comparison_of(const ProbeComparison& compared) {
  std::string text = fmt::format("stepping differs by {:.1e}", compared.difference);
  if (compared.difference > compared.tolerance)
    text += fmt::format(", beyond rounding ({:.1e})", compared.tolerance);
  if (compared.reached) text += fmt::format(", and reaches it at step {}", compared.reached->level);
  return compared.crossings_agree ? text : text + "; the crossings differ beyond rounding";
}

std::string probe_lines(const Summary& summary) {
  std::string text;
  for (const auto& [probe, value, reached, compared] : summary.probes) {
    std::string finding = fmt::format("{} = {:.12g}", probe.name, value);
    if (summary.clock) finding += fmt::format(" at t = {:.10g}", summary.rows.back().instant.time);
    if (reached) {
      finding += fmt::format("; reaches {} at t = {:.15g}", *probe.reaches, reached->time);
      if (summary.has_levels()) finding += fmt::format(" (step {})", reached->level);
    } else if (probe.reaches) {
      finding += fmt::format("; does not reach {}", *probe.reaches);
    }
    text += line("probe", finding);
    if (compared) text += line("", comparison_of(*compared));
  }
  return text;
}

std::string run_text(const Summary& summary, const std::filesystem::path& plotter) {
  std::string text = heading(summary) + "\n";
  if (summary.command == Command::compare) {
    text += comparison_table(summary) + "\n";
  } else if (summary.rows.front().statistics) {
    text += snapshot_table(summary) + "\n";
  }
  text += probe_lines(summary);
  std::string seconds = format_seconds(summary.seconds);
  if (summary.command == Command::run) {
    const MethodTimings& timings = summary.methods.front().timings;
    seconds += fmt::format(": set-up {}, solving {}, writing {}", format_seconds(timings.setup),
                           format_seconds(std::reduce(timings.solve.begin(), timings.solve.end())),
                           format_seconds(timings.write));
  }
  text += line("time", seconds) + line("result", summary.output->string());
  std::string view = quoted(plotter) + " " + quoted(*summary.output);
  if (summary.xdmf) view += "   or   paraview " + quoted(*summary.xdmf);
  return text + line("view", view);
}

std::string table_lines(const TableReading& table) {
  const auto named = [](const TableReading::Column& column) {
    return column.name.empty() ? std::to_string(column.number)
                               : fmt::format("{} \"{}\"", column.number, column.name);
  };
  std::string times;
  for (const auto& column : table.time_columns)
    times += (times.empty() ? "from column " : " and ") + named(column);
  return line("table",
              fmt::format("{}: {}, column {}, times {}", table.key, table.file.filename().string(),
                          named(table.column), times.empty() ? "by interval" : times)) +
         line("", fmt::format("{}{}, t = {:.10g} to {:.10g}, values {:.10g} to {:.10g}{}",
                              counted(table.rows, "row"),
                              table.skipped > 0 ? fmt::format(" ({} skipped)", table.skipped) : "",
                              table.first_time, table.last_time, table.minimum, table.maximum,
                              table.epoch ? "; t = 0 is " + *table.epoch : ""));
}

std::string readings_lines(const Readings& readings) {
  std::string text;
  for (const TableReading& table : readings.tables) text += table_lines(table);
  for (const auto& [key, term, reason] : readings.marched_terms) {
    text += line("term", fmt::format("{}: {} forces marching: it {}", key, term, reason));
  }
  return text;
}

std::string check_text(const Summary& summary) {
  const auto [snapshots, memory, file] = *summary.forecast;
  return heading(summary) + readings_lines(summary.readings) +
         line("memory", "about " + format_bytes(memory) + (summary.ranks > 1 ? " per rank" : "")) +
         line("file", fmt::format("about {} for {}, in {}", format_bytes(file),
                                  counted(snapshots, "snapshot"), summary.output->string())) +
         (summary.warnings.empty() ? "The case is valid.\n"
                                   : fmt::format("The case is valid, with {}.\n",
                                                 counted(summary.warnings.size(), "warning")));
}

std::string verdict(const Quantity& quantity) {
  const auto& [order, limit, error] = quantity.estimate;
  if (!limit) return "the values do not yet converge";
  std::string text = fmt::format("{:.2g} on the finest grid", *error);
  const double digits = std::floor(std::log10(std::abs(*limit) / *error));
  if (digits >= 1 && std::isfinite(digits))
    text += ", which deserves " + counted(std::min(static_cast<int>(digits), 15), "digit");
  return text;
}

std::string quantity_text(const Quantity& quantity, const Summary& summary) {
  const Convergence& study = *summary.convergence;
  std::string text = "\n" + quantity.name;
  if (summary.clock) text += fmt::format(" at t = {:.10g}", study.instant.time);
  text += "\n";
  for (std::size_t i = 0; i < study.grids.size(); ++i) {
    text += fmt::format("  refine {:<4}{:.12g}\n", study.grids[i].refine, quantity.values[i] + 0.0);
  }
  const auto row = [&](const char* label, const std::string& words) {
    text += fmt::format("  {:<11}{}\n", label, words);
  };
  const auto& [order, limit, error] = quantity.estimate;
  if (order) {
    row("order", fmt::format("{:.2f}", *order));
  } else if (limit) {
    row("order", study.grids.size() == 2 ? "assumed; three grids would measure it"
                                         : "none: the grids agree to the solver's tolerance");
  }
  if (limit) row("limit", fmt::format("{:.12g}", *limit + 0.0));
  row("error", verdict(quantity));
  if (quantity.dt_error) row("due to dt", fmt::format("{:.2g} more", *quantity.dt_error));
  return text;
}

std::string convergence_text(const Summary& summary) {
  std::string text = heading(summary) + line("time", format_seconds(summary.seconds));
  for (const Quantity& quantity : summary.convergence->quantities)
    text += quantity_text(quantity, summary);
  return text;
}

std::string inverse_text(const Summary& summary) {
  const InverseSummary& inverse = *summary.inverse;
  if (inverse.entry) return fmt::format("{:.17g}\n", inverse.value);
  const std::string matrix =
      inverse.step ? fmt::format("the matrix from level 0 to level {}", *inverse.step) : "P(A)^-1";
  return heading(summary) + line("inverse", counted(inverse.columns, "column") + " of " + matrix) +
         line("time", format_seconds(summary.seconds)) +
         line("result", summary.output->string() + ", dataset /inverse (row, column)");
}

}  // namespace

std::string format_seconds(double seconds) {
  if (seconds < 0.9995) return fmt::format("{:.3g} ms", 1000 * seconds);
  if (seconds < 99.5) return fmt::format("{:.3g} s", seconds);
  const double whole = std::round(seconds);
  if (whole < 3600)
    return fmt::format("{:.0f} min {:.0f} s", std::floor(whole / 60), std::fmod(whole, 60));
  if (whole < 2 * 86400) return fmt::format("{:.1f} h", whole / 3600);
  return whole < 730 * 86400 ? fmt::format("{:.0f} days", whole / 86400)
                             : fmt::format("{:.3g} years", whole / (365.25 * 86400));
}

std::string as_text(const Summary& summary, const std::filesystem::path& plotter) {
  if (summary.forecast) return check_text(summary);
  if (summary.convergence) return convergence_text(summary);
  return summary.inverse ? inverse_text(summary) : run_text(summary, plotter);
}

}  // namespace modejump
