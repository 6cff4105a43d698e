#include "io/output/result_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "io/output/hdf5_writing.hpp"
#include "io/output/views.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

using hdf5::Handle;
using hdf5::Shape;

/// `leading`, then the values for the axes from the slowest to x.
Shape after(hsize_t leading, int rank, const Point& values) {
  Shape shape{leading};
  shape.insert(shape.end(), values.rend() - rank, values.rend());
  return shape;
}

/// Equal runs of one snapshot, of at most `most` values.
Shape chunk_of(const Box& points, Index most) {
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

std::vector<std::string> field_names(const OutputOptions& output) {
  std::vector<std::string> names;
  if (output.u) names.emplace_back("u");
  if (output.laplacian) names.emplace_back("laplacian");
  return names;
}

bool has_steps(const Problem& problem) { return problem.clock && problem.clock->has_levels(); }

}  // namespace

/// Parallel HDF5 cannot write strings or dimension scales. So the first rank lays the file out
/// alone, all ranks fill it, and the first completes it alone.
class ResultFile::Writer {
 public:
  Writer(ResultPaths paths, Destination* destination, const Case& input)
      : paths_(std::move(paths)),
        destination_(destination),
        input_(input),
        points_(input.problem.grid.points()) {}

  void lay_out(const Body& body, const std::string& method, int threads) {
    destination_->clear();
    file_ = hdf5::open_for_writing(paths_.partial, hdf5::Access::create);
    const auto& clock = input_.problem.clock;
    hdf5::write_identity(file_, input_.title, input_.text);
    hdf5::set_attribute(file_, "method", method);
    hdf5::set_attribute(file_, "scheme", clock ? scheme_name(clock->scheme) : "steady");
    hdf5::set_attribute(file_, "dt", has_steps(input_.problem) ? clock->dt : 0.0);
    hdf5::set_attribute(file_, "threads", std::int64_t{threads});
    hdf5::set_attribute(file_, "ranks", std::int64_t{ranks::count()});

    const hsize_t snapshots = input_.snapshots.size();
    const Handle time = make_series("time", H5T_NATIVE_DOUBLE, snapshots, std::nullopt);
    if (has_steps(input_.problem)) make_series("step", H5T_NATIVE_INT64, snapshots, time);
    if (input_.output.u) {
      for (const char* name : {"u_min", "u_max", "u_mean"}) {
        make_series(name, H5T_NATIVE_DOUBLE, snapshots, time);
      }
    }
    lay_out_fields(time, body);
    if (!input_.problem.probes.empty()) lay_out_probes();
    flush();
  }

  void open_on_all_ranks() {
    if (destination_ != nullptr) hdf5::close_file(file_);
    ranks::reduce(0, ranks::Reduction::sum);  // the others wait for the layout
    file_ = hdf5::open_for_writing(paths_.partial, hdf5::Access::all_ranks);
  }

  void append(const SnapshotRecord& record) {
    if (input_.output.single_precision) {
      if (input_.output.u) require_single(record.u, record.instant);
      if (input_.output.laplacian) require_single(record.laplacian, record.instant);
    }
    // If writing fails, the file's tables may point at nothing.
    if (destination_ != nullptr) destination_->set_worth_keeping(false);
    const auto append_value = [&](const char* name, const double& value) {
      append_series(name, H5T_NATIVE_DOUBLE, written_, 1, &value);
    };
    if (input_.output.u) {
      append_field("u", record.u);
      append_value("u_min", record.statistics.minimum);
      append_value("u_max", record.statistics.maximum);
      append_value("u_mean", record.statistics.mean);
    }
    if (input_.output.laplacian) append_field("laplacian", record.laplacian);
    append_value("time", record.instant.time);
    if (has_steps(input_.problem)) {
      append_series("step", H5T_NATIVE_INT64, written_, 1, &record.instant.level);
    }
    append_probes(record.probes);
    ++written_;
    flush();
    if (destination_ == nullptr) return;
    destination_->set_worth_keeping(true);
    if (points_.size() >= 1 << 16) destination_->start_sync();
  }

  void commit(const RunRecord& record) {
    if (destination_ != nullptr) destination_->set_worth_keeping(false);
    open_.clear();
    if (ranks::count() > 1) {
      hdf5::close_file(file_);
      if (destination_ == nullptr) return;
      file_ = hdf5::open_for_writing(paths_.partial, hdf5::Access::alone);
    }
    write_record(record);
    std::function<void(std::FILE*)> xdmf;
    if (has_xdmf(input_) && paths_.xdmf_can_name_result()) {
      const Views views{input_.problem.grid, input_.snapshots, field_names(input_.output),
                        input_.output.single_precision, input_.problem.mask.has_value()};
      views.write_datasets(file_);
      xdmf = [views, this](std::FILE* text) { views.write_xdmf(text, paths_.result.filename()); };
    }
    hdf5::set_attribute(file_, "status", "complete");
    hdf5::close_file(file_);
    destination_->commit(xdmf);
  }

 private:
  /// Without a scale to attach, the series is one.
  Handle make_series(const std::string& path, hid_t type, hsize_t length,
                     std::optional<hid_t> scale) {
    Handle series =
        hdf5::make_growing(file_, path, type, {length}, {std::min<hsize_t>(length, 512)});
    if (scale) {
      hdf5::attach_scales(series, {&*scale, 1});
    } else {
      hdf5::make_scale(series, "time");
    }
    return series;
  }

  Handle write_coordinates(int a) {
    constexpr Index piece = 1 << 16;
    const Axis& axis = input_.problem.grid.axes[a];
    const auto length = static_cast<hsize_t>(axis.points());
    Handle scale = hdf5::write_dataset(file_, axis_name(a), H5T_NATIVE_DOUBLE, {length}, nullptr);
    hdf5::make_scale(scale, axis_name(a));
    std::vector<double> values;
    for (Index first = 0; first < axis.points(); first += piece) {
      values.resize(std::min(piece, axis.points() - first));
      for (Index i = 0; i < std::ssize(values); ++i) values[i] = axis.coordinate(first + i);
      hdf5::write_block(scale, length, {static_cast<hsize_t>(first)}, {values.size()},
                        H5T_NATIVE_DOUBLE, values.data());
    }
    return scale;
  }

  void lay_out_fields(hid_t time, const Body& body) {
    std::vector<Handle> coordinates;
    std::vector<hid_t> scales{time};
    for (int a = points_.rank - 1; a >= 0; --a) {
      scales.push_back(coordinates.emplace_back(write_coordinates(a)));
    }
    const OutputOptions& output = input_.output;
    const Shape shape = after(input_.snapshots.size(), points_.rank, points_.count);
    // A compressed chunk is read whole; a plain one is only a place in the file.
    const Shape chunk = chunk_of(points_, output.compression > 0 ? 1 << 17 : 1 << 26);
    const hid_t type = output.single_precision ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
    for (const std::string& name : field_names(output)) {
      hdf5::attach_scales(hdf5::make_growing(file_, name, type, shape, chunk, output.compression),
                          scales);
    }
    if (body.empty()) return;
    hdf5::attach_scales(hdf5::write_dataset(file_, "mask", H5T_NATIVE_UINT8,
                                            {shape.begin() + 1, shape.end()}, body.data()),
                        std::span(scales).subspan(1));
  }

  void lay_out_probes() {
    hdf5::make_group(file_, "probes");
    const hsize_t samples = input_.probe_samples.size();
    const Handle time = make_series("probes/time", H5T_NATIVE_DOUBLE, samples, std::nullopt);
    for (const Probe& probe : input_.problem.probes) {
      make_series("probes/" + probe.name, H5T_NATIVE_DOUBLE, samples, time);
    }
  }

  hid_t dataset(const std::string& path) {
    const auto [place, is_new] = open_.try_emplace(path);
    if (is_new) place->second = hdf5::open_object(file_, path);
    return place->second;
  }

  void append_series(const std::string& path, hid_t type, hsize_t first, hsize_t count,
                     const void* values) {
    hdf5::write_block(dataset(path), first + count, {first}, {ranks::index() == 0 ? count : 0},
                      type, values);
  }

  void append_field(const char* name, std::span<const double> values) {
    const Box slab = input_.problem.grid.slab();
    const auto write = [&](hid_t type, const void* data) {
      hdf5::write_block(dataset(name), written_ + 1, after(written_, slab.rank, slab.first),
                        after(1, slab.rank, slab.count), type, data);
    };
    // HDF5 converts in small pieces, which it cannot do in a collective write.
    if (input_.output.single_precision && ranks::count() > 1) {
      return write(H5T_NATIVE_FLOAT, std::vector<float>(values.begin(), values.end()).data());
    }
    write(H5T_NATIVE_DOUBLE, values.data());
  }

  void append_probes(const std::vector<ProbeSample>& samples) {
    if (samples.empty()) return;
    const auto append_column = [&](const std::string& name, auto value_of) {
      std::vector<double> column(samples.size());
      std::transform(samples.begin(), samples.end(), column.begin(), value_of);
      append_series("probes/" + name, H5T_NATIVE_DOUBLE, sampled_, column.size(), column.data());
    };
    append_column("time", [](const ProbeSample& sample) { return sample.time; });
    for (std::size_t i = 0; i < input_.problem.probes.size(); ++i) {
      append_column(input_.problem.probes[i].name,
                    [i](const ProbeSample& sample) { return sample.values[i]; });
    }
    sampled_ += samples.size();
  }

  static void require_single(std::span<const double> values, Instant instant) {
    const auto fits = [](double value) {
      return std::abs(value) <= std::numeric_limits<float>::max();
    };
    if (std::all_of(values.begin(), values.end(), fits)) return;
    throw RunError(fmt::format(
        "the solution overflows single precision at t = {}; set output.precision = \"double\"",
        instant.time));
  }

  void write_record(const RunRecord& record) {
    const Handle time = hdf5::open_object(file_, "time");
    const auto write_series = [&](hid_t parent, const char* name,
                                  const std::vector<double>& values) {
      hdf5::attach_scales(
          hdf5::write_dataset(parent, name, H5T_NATIVE_DOUBLE, {values.size()}, values.data()),
          std::array<hid_t, 1>{time});
    };
    hdf5::set_attribute(file_, "route", record.route);
    if (!record.difference.empty()) write_series(file_, "difference", record.difference);
    const Handle all = hdf5::make_group(file_, "timings");
    for (const MethodTimings& timings : record.timings) {
      const Handle group = hdf5::make_group(all, timings.method);
      write_series(group, "solve", timings.solve);
      write_series(group, "reach", timings.reach);
      hdf5::write_dataset(group, "setup", H5T_NATIVE_DOUBLE, {}, &timings.setup);
      hdf5::write_dataset(group, "write", H5T_NATIVE_DOUBLE, {}, &timings.write);
      hdf5::write_dataset(group, "total", H5T_NATIVE_DOUBLE, {}, &timings.total);
    }
    for (std::size_t i = 0; i < record.reached_at.size(); ++i) {
      if (!record.reached_at[i]) continue;
      hdf5::set_attribute(hdf5::open_object(file_, "probes/" + input_.problem.probes[i].name),
                          "reached_at", *record.reached_at[i]);
    }
  }

  void flush() { hdf5::check(H5Fflush(file_, H5F_SCOPE_GLOBAL), "write the result"); }

  ResultPaths paths_;
  Destination* destination_;
  const Case& input_;
  Box points_;
  Handle file_;
  std::map<std::string, Handle> open_;
  hsize_t written_ = 0;
  hsize_t sampled_ = 0;
};

ResultFile::ResultFile(const ResultPaths& paths, Destination* destination, const Case& input,
                       const Body& body, const std::string& method, int threads)
    : writer_(std::make_unique<Writer>(paths, destination, input)) {
  const auto held = hdf5::lock();
  if (destination != nullptr) writer_->lay_out(body, method, threads);
  if (ranks::count() > 1) writer_->open_on_all_ranks();
}

ResultFile::~ResultFile() {
  // Closing is collective, and a rank that has failed cannot count on the others.
  if (ranks::count() > 1 && std::uncaught_exceptions() > 0) std::ignore = writer_.release();
}

double ResultFile::bytes(const Case& input) {
  const auto points = static_cast<double>(input.problem.grid.points().size());
  const auto fields = static_cast<double>(field_names(input.output).size());
  constexpr double tables = 1 << 15;
  constexpr double per_view = 512;
  double total = tables + input.text.size() + (input.problem.mask ? points : 0);
  for (const Axis& axis : input.problem.grid.axes) total += sizeof(double) * axis.points();
  const double per_field =
      points * (input.output.single_precision ? sizeof(float) : sizeof(double));
  return total + input.snapshots.size() * (64 + fields * (per_field + per_view)) +
         sizeof(double) * input.probe_samples.size() * (input.problem.probes.size() + 1.0);
}

bool ResultFile::has_xdmf(const Case& input) {
  return input.problem.grid.rank() <= 3 && !field_names(input.output).empty();
}

void ResultFile::append(const SnapshotRecord& record) {
  const auto held = hdf5::lock();
  writer_->append(record);
}

void ResultFile::commit(const RunRecord& record) {
  const auto held = hdf5::lock();
  writer_->commit(record);
}

}  // namespace modejump
