// Fields from arrays in files.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/input/case/field_layout.hpp"
#include "io/input/case/in_memory.hpp"
#include "io/input/case/sections.hpp"
#include "io/input/data/array_source.hpp"
#include "io/input/data/array_views.hpp"
#include "io/input/data/sheet.hpp"

namespace modejump::input {
namespace {

enum class FileKind { hdf5, matlab, npz, npy, png, tiff, text };

std::optional<FileKind> kind_of(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  const auto is = [&](const Words& known) {
    return std::count(known.begin(), known.end(), extension) > 0;
  };
  if (is({".h5", ".hdf5", ".hdf", ".nc", ".nc4"})) return FileKind::hdf5;
  if (is({".mat"})) return FileKind::matlab;
  if (is({".npz"})) return FileKind::npz;
  if (is({".npy"})) return FileKind::npy;
  if (is({".png"})) return FileKind::png;
  if (is({".tif", ".tiff"})) return FileKind::tiff;
  if (is({".csv", ".tsv", ".txt", ".dat"})) return FileKind::text;
  return std::nullopt;
}

/// With the shape that MATLAB's size() gives.
std::unique_ptr<StoredArray> transposed(std::unique_ptr<StoredArray> array) {
  const Shape fixed(array->shape().size());
  std::vector<Pick> picks;
  for (int d = static_cast<int>(fixed.size()) - 1; d >= 0; --d) picks.push_back({d});
  return rearranged(std::move(array), picks, fixed);
}

std::unique_ptr<StoredArray> open_array(const Entry& table, const FieldLayout& layout) {
  const Entry name = table.require("file", "\"field.npy\"");
  if (name.is(Value::Type::numbers)) return open_numbers(name.value());
  const auto file = name.file();
  const auto kind = kind_of(file);
  if (!kind)
    name.fail("unknown kind of file; give a .h5, .nc, .mat, .npy, .npz, .png, .tif or .csv file");
  if (const auto decimal = table.find("decimal"); decimal && kind != FileKind::text)
    decimal->fail("only text files have a decimal mark; remove this key");
  const auto dataset = table.find("dataset");
  const auto path = dataset ? std::optional(dataset->text()) : std::nullopt;
  if (kind == FileKind::hdf5) return table.blame([&] { return open_hdf5(file, path); });
  if (kind == FileKind::matlab)
    return table.blame([&] { return transposed(open_hdf5(file, path)); });
  if (kind == FileKind::npz) return table.blame([&] { return open_npz(file, path); });
  if (dataset) dataset->fail("only .h5, .nc, .mat and .npz files have datasets; remove this key");
  if (kind == FileKind::npy) return name.blame([&] { return open_npy(file); });
  if (kind == FileKind::png) return name.blame([&] { return open_png(file); });
  if (kind == FileKind::tiff) return name.blame([&] { return open_tiff(file); });
  if (layout.axes.size() > 2) name.fail("CSV holds one or two axes; give a .npy or .h5 file");
  const SheetOptions options{
      read_decimal_mark(table),
      layout.axes.size() < 2 && (layout.shape != Shape{2} || table.find("resample"))};
  return name.blame([&] { return open_csv(file, options); });
}

void require_resamplable(const Entry& resample, const Shape& shape) {
  const Index values = count_of(shape);
  if (values <= limits::resampled_values &&
      (shape.empty() || values / shape[0] <= limits::resampled_layer))
    return;
  resample.fail(fmt::format(
      "the array has {} values, over the limit of {}, or of {} in a layer; coarsen it first",
      values, limits::resampled_values, limits::resampled_layer));
}

/// A mistaken label would leave a region empty.
void warn_if_none_equals(const Entry& equals, const std::vector<double>& wanted,
                         StoredArray& array) {
  constexpr std::size_t most_listed = 12;
  constexpr Index values_at_once = 1 << 20;
  const Shape shape = array.shape();
  if (shape.empty()) return;
  const Index layers = std::max<Index>(1, values_at_once / (count_of(shape) / shape[0]));
  std::set<double> held;
  std::vector<double> values;
  for (Shape first(shape.size()), count = shape; first[0] < shape[0]; first[0] += layers) {
    count[0] = std::min(layers, shape[0] - first[0]);
    values.resize(count_of(count));
    equals.blame([&] { array.read(first, count, values); });
    for (const double value : values) {
      if (std::any_of(wanted.begin(), wanted.end(),
                      [&](double typed) { return matches(value, typed); }))
        return;
      if (held.size() <= most_listed && !std::isnan(value)) held.insert(value);
    }
  }
  equals.warn(
      fmt::format("the file holds no such value, so the field is 0 everywhere; choose among {}{}{}",
                  fmt::join(held, ", "), held.size() > most_listed ? " and more" : "",
                  array.holds_colours() ? ", which are colours, 0xRRGGBB" : ""));
}

std::unique_ptr<StoredArray> select_phase(const Entry& equals, std::unique_ptr<StoredArray> array) {
  constexpr Index most = 1000;
  std::vector<double> wanted;
  for (const Entry& item : equals.items(most)) wanted.push_back(item.real());
  if (wanted.empty()) equals.fail("is empty; list at least one value");
  warn_if_none_equals(equals, wanted, *array);
  return matching(std::move(array), wanted);
}

}  // namespace

bool names_data_file(const std::string& text) { return kind_of(text).has_value(); }

Field read_array_field(const Entry& entry, std::unique_ptr<StoredArray> stored, const Grid& grid,
                       std::optional<Face> face, std::optional<double>* time) {
  auto [array, axes, snapshot_time, refine] = fit_to_grid(entry, std::move(stored), grid, face);
  if (time != nullptr && snapshot_time) *time = snapshot_time;
  const Shape shape = array->shape();
  const auto resample = entry.find("resample");
  const auto resampling =
      static_cast<Resampling>(resample ? resample->choice({"nearest", "linear"}) : 0);
  if (resample) require_resamplable(*resample, shape);
  entry.blame([&, &whole = *array] { whole.prepare(Shape(shape.size()), shape); });

  std::string label = entry.label();
  if (!array->gaps().empty()) label += fmt::format(" (the file's {} count as nan)", array->gaps());
  if (const auto equals = entry.find("equals")) {
    array = select_phase(*equals, std::move(array));
  } else if (array->holds_colours()) {
    entry.fail(
        "the picture is in colour; save it in grey, or pick one colour, such as red with equals = "
        "0xFF0000");
  }
  return {resample ? make_resampled_source(std::move(array), axes, resampling)
                   : make_refined_source(make_array_source(std::move(array), axes), refine),
          label};
}

Field read_file_field(const Entry& table, const Grid& grid, std::optional<Face> face,
                      std::optional<double>* time) {
  table.allow({"file", "dataset", "index", "equals", "resample", "decimal"});
  return read_array_field(table, open_array(table, FieldLayout(grid, face)), grid, face, time);
}

}  // namespace modejump::input
