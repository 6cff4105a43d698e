#include "io/output/result_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/output/views.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/problem/version.hpp"

namespace modejump {
namespace {

/// `leading`, then the values for the axes from the slowest to x.
Extents after(Index leading, int rank, const Point& values) {
  Extents shape = slowest_first(values, rank);
  shape.insert(shape.begin(), leading);
  return shape;
}

/// Equal runs of one snapshot, of at most `most` values.
Extents chunk_of(const Box& points, Index most) {
  Point chunk = points.count;
  Index size = 1;
  for (int a = 0; a < points.rank; ++a) {
    const Index room = std::max<Index>(1, most / size);
    const Index pieces = (chunk[a] + room - 1) / room;
    chunk[a] = (chunk[a] + pieces - 1) / pieces;
    size = pieces > 1 ? most : size * chunk[a];
  }
  return after(1, points.rank, chunk);
}

bool has_steps(const Problem& problem) { return problem.clock && problem.clock->has_levels(); }

void require_single(std::span<const double> values, Instant instant) {
  const auto overflows = [](double value) {
    return std::abs(value) > std::numeric_limits<float>::max();
  };
  if (std::none_of(values.begin(), values.end(), overflows)) return;
  throw RunError(fmt::format(
      "the solution overflows single precision at t = {}; set output.precision = \"double\"",
      instant.time));
}

}  // namespace

void write_identity(Sink& sink, const Case& input) {
  sink.set_attribute("", "format", "modejump");
  sink.set_attribute("", "format_version", std::int64_t{1});
  sink.set_attribute("", "program_version", program_version);
  sink.set_attribute("", "title", input.title);
  sink.set_attribute("", "status", "interrupted");
  sink.write_text("case", input.text);
}

ResultWriter::ResultWriter(Sink& sink, const Case& input, Body body, const std::string& method,
                           int threads)
    : sink_(&sink), input_(&input), body_(std::move(body)), contents_(input) {
  sink.lay_out([&] {
    const auto& clock = input.problem.clock;
    write_identity(sink, input);
    sink.set_attribute("", "method", method);
    sink.set_attribute("", "scheme", clock ? scheme_name(clock->scheme) : "steady");
    sink.set_attribute("", "dt", has_steps(input.problem) ? clock->dt : 0.0);
    sink.set_attribute("", "threads", std::int64_t{threads});
    sink.set_attribute("", "ranks", std::int64_t{ranks::count()});

    const Index snapshots = std::ssize(input.snapshots);
    declare_series("time", snapshots, "time");
    if (has_steps(input.problem)) declare_series("step", snapshots, "time", Element::int64);
    for (const std::string& path : contents_.series) declare_series(path, snapshots, "time");
    lay_out_grid();
    lay_out_labels();
    if (!input.problem.probes.empty()) lay_out_probes();
  });
}

void ResultWriter::declare_series(const std::string& path, Index length, const std::string& scale,
                                  Element type) {
  sink_->declare({path, type, {length}, {scale}, {std::min<Index>(length, 512)}});
}

template <class Place>
void ResultWriter::write_scale(const std::string& path, Index length, Place place_of_entry) {
  constexpr Index piece = 1 << 16;
  sink_->declare({path, Element::float64, {length}, {path}});
  std::vector<double> values;
  for (Index first = 0; first < length; first += piece) {
    values.resize(std::min(piece, length - first));
    for (Index i = 0; i < std::ssize(values); ++i) values[i] = place_of_entry(first + i);
    sink_->write(path, {first}, {std::ssize(values)}, values.data());
  }
}

void ResultWriter::lay_out_grid() {
  const Box points = input_->problem.grid.points();
  std::vector<std::string> dimensions{"time"};
  for (int a = points.rank - 1; a >= 0; --a) {
    const Axis& axis = input_->problem.grid.axes[a];
    dimensions.push_back(input_->problem.grid.axis_name(a));
    write_scale(dimensions.back(), axis.points(), [&](Index i) { return axis.coordinate(i); });
  }
  const OutputOptions& output = input_->output;
  const Extents shape = after(std::ssize(input_->snapshots), points.rank, points.count);
  // A compressed chunk is read whole; a plain one is only a place in the file.
  const Extents chunk = chunk_of(points, output.compression > 0 ? 1 << 17 : 1 << 26);
  const Element type = output.single_precision ? Element::float32 : Element::float64;
  for (const std::string& path : contents_.fields) {
    on_grid_.push_back({path, type, shape, dimensions, chunk, output.compression});
    sink_->declare(on_grid_.back());
  }
}

void ResultWriter::lay_out_labels() {
  const Grid& grid = input_->problem.grid;
  const bool labels_cells = !contents_.labels.empty() && contents_.labels.back().of_cells;
  for (int a = 0; a < grid.rank() && contents_.has_edges; ++a) {
    const Axis& axis = grid.axes[a];
    write_scale("edges/" + grid.axis_name(a), axis.cells + 1,
                [&](Index i) { return axis.edge(i); });
    if (labels_cells)
      write_scale("cells/" + grid.axis_name(a), axis.cells,
                  [&](Index i) { return axis.centre(i); });
  }
  for (const Labels& labels : contents_.labels) {
    const Variable variable = labels.write(*sink_, body_.shape());
    if (!labels.of_cells) on_grid_.push_back(variable);
  }
}

void ResultWriter::lay_out_probes() {
  const Index samples = std::ssize(input_->probe_samples);
  declare_series("probes/time", samples, "probes/time");
  for (const Probe& probe : input_->problem.probes) {
    declare_series("probes/" + probe.name, samples, "probes/time");
    if (probe.kind == Probe::Kind::flow)
      sink_->set_attribute("probes/" + probe.name, "flow", probe.of.value_or(""));
  }
}

void ResultWriter::append(const SnapshotRecord& record) {
  if (input_->output.single_precision) {
    for (const std::string& path : contents_.fields) {
      require_single(record.fields.at(path), record.instant);
    }
  }
  sink_->extend([&] {
    const Box slab = input_->problem.grid.slab();
    for (const std::string& path : contents_.fields) {
      sink_->write(path, after(written_, slab.rank, slab.first), after(1, slab.rank, slab.count),
                   record.fields.at(path).data());
    }
    for (const std::string& path : contents_.series) {
      sink_->write(path, {written_}, {1}, &record.series.at(path));
    }
    sink_->write("time", {written_}, {1}, &record.instant.time);
    if (has_steps(input_->problem)) sink_->write("step", {written_}, {1}, &record.instant.level);
    append_probes(record.probes);
  });
  ++written_;
}

void ResultWriter::append_probes(const std::vector<ProbeSample>& samples) {
  if (samples.empty()) return;
  const auto append_column = [&](const std::string& name, auto value_of) {
    std::vector<double> column(samples.size());
    std::transform(samples.begin(), samples.end(), column.begin(), value_of);
    sink_->write("probes/" + name, {sampled_}, {std::ssize(column)}, column.data());
  };
  append_column("time", [](const ProbeSample& sample) { return sample.time; });
  for (std::size_t i = 0; i < input_->problem.probes.size(); ++i) {
    append_column(input_->problem.probes[i].name,
                  [i](const ProbeSample& sample) { return sample.values[i]; });
  }
  sampled_ += std::ssize(samples);
}

void ResultWriter::complete(const RunRecord& record) {
  const Views views{body_.shape(), input_->snapshots, on_grid_};
  sink_->complete([&] { write_record(record); }, contents_.viewable ? &views : nullptr);
}

void ResultWriter::write_record(const RunRecord& record) {
  const auto put_series = [&](const std::string& path, const std::vector<double>& values) {
    sink_->put({path, Element::float64, {std::ssize(values)}, {"time"}}, values.data());
  };
  sink_->set_attribute("", "route", record.route);
  if (!record.difference.empty()) put_series("difference", record.difference);
  for (const MethodTimings& timings : record.timings) {
    const std::string group = "timings/" + timings.method;
    put_series(group + "/solve", timings.solve);
    put_series(group + "/reach", timings.reach);
    sink_->put({group + "/setup"}, &timings.setup);
    sink_->put({group + "/write"}, &timings.write);
    sink_->put({group + "/total"}, &timings.total);
  }
  for (std::size_t i = 0; i < record.reached_at.size(); ++i) {
    if (!record.reached_at[i]) continue;
    sink_->set_attribute("probes/" + input_->problem.probes[i].name, "reached_at",
                         *record.reached_at[i]);
  }
  sink_->set_attribute("", "status", "complete");
}

}  // namespace modejump
