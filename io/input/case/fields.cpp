// Fields: numbers, expressions, and arrays in files, whose shapes must fit the grid.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/input/case/sections.hpp"
#include "io/input/data/csv.hpp"
#include "io/input/data/stored_array.hpp"
#include "io/input/expression/expression_source.hpp"

namespace modejump::input {
namespace {

class CsvArray : public StoredArray {
 public:
  explicit CsvArray(Csv csv) : csv_(std::move(csv)) {}

  Shape shape() const override { return {csv_.rows(), csv_.columns}; }
  void read(const Shape& first, const Shape& count, std::span<double> values) override {
    for (Index row = 0; row < count[0]; ++row) {
      std::copy_n(&csv_.values[(first[0] + row) * csv_.columns + first[1]], count[1],
                  &values[row * count[1]]);
    }
  }

 private:
  Csv csv_;
};

/// The axes along which a field has more than one point, the slowest first, and their lengths.
struct Layout {
  std::vector<int> axes;
  Shape shape;

  Layout(const Grid& grid, std::optional<Face> face) {
    for (int a = grid.rank() - 1; a >= 0; --a) {
      if ((face && face->axis == a) || grid.axes[a].points() == 1) continue;
      axes.push_back(a);
      shape.push_back(grid.axes[a].points());
    }
  }
};

class StoredSource : public FieldSource {
 public:
  /// With `index`, the field is that entry of the array's first dimension.
  StoredSource(std::unique_ptr<StoredArray> array, std::optional<Index> index,
               std::vector<int> axes)
      : array_(std::move(array)), shape_(array_->shape()), index_(index), axes_(std::move(axes)) {}

  void fill(const Patch& patch, double /*time*/, std::span<double> values) const override {
    Shape first(shape_.size(), 0);
    Shape count(shape_.size(), 1);
    if (index_) first[0] = *index_;
    auto axis = axes_.begin();
    for (std::size_t d = index_ ? 1 : 0; d < shape_.size(); ++d) {
      if (shape_[d] == 1) continue;
      first[d] = patch.box.first[*axis];
      count[d] = patch.box.count[*axis++];
    }
    array_->read(first, count, values);
  }

 private:
  std::unique_ptr<StoredArray> array_;
  Shape shape_;
  std::optional<Index> index_;
  std::vector<int> axes_;
};

std::unique_ptr<StoredArray> open_array(const Entry& table, const Layout& layout) {
  table.allow({"file", "dataset", "index"});
  const Entry name = table.require("file", "\"field.npy\"");
  const auto file = name.file();
  const auto has_extension = [&](const Words& extensions) {
    return std::count(extensions.begin(), extensions.end(), lower_case(file.extension().string()));
  };
  const auto dataset = table.find("dataset");
  if (has_extension({".h5", ".hdf5", ".hdf"}) > 0) {
    const auto path = dataset ? std::optional(dataset->text()) : std::nullopt;
    return table.blame([&] { return open_hdf5(file, path); });
  }
  if (dataset) dataset->fail("only HDF5 files (.h5) have datasets; remove this key");
  if (has_extension({".npy"}) > 0) return name.blame([&] { return open_npy(file); });
  if (has_extension({".csv", ".tsv", ".txt", ".dat"}) == 0) {
    name.fail("unknown kind of file; give a .h5, .npy or .csv file");
  }
  if (layout.axes.size() > 2) name.fail("CSV holds one or two axes; give a .npy or .h5 file");
  const bool one_column = layout.axes.size() < 2 && layout.shape != Shape{2};
  return std::make_unique<CsvArray>(name.blame([&] { return read_csv(file, one_column); }));
}

std::string describe(const Shape& shape) {
  Words lengths;
  for (const Index length : shape) lengths.push_back(std::to_string(length));
  return fmt::format("({})", listed(lengths));
}

/// Dimensions of length 1 do not count.
void require_shape(const Entry& table, const Shape& stored, bool indexed, const Layout& layout) {
  Shape shape(stored.begin() + (indexed ? 1 : 0), stored.end());
  std::erase(shape, 1);
  if (shape == layout.shape) return;
  Words names;
  for (const int axis : layout.axes) names.push_back(axis_name(axis));
  std::string_view remedy =
      "give a value for every point: cells + 1 on an axis of nodes, cells on a periodic or "
      "cell-centred one";
  if (Shape(shape.rbegin(), shape.rend()) == layout.shape) {
    remedy = "transpose it, so that x comes last";
  } else if (!indexed && !shape.empty() && Shape(shape.begin() + 1, shape.end()) == layout.shape) {
    remedy = "choose an entry of its first dimension, such as with index = -1";
  } else if (indexed && stored == layout.shape) {
    remedy = "remove index";
  }
  table.fail(fmt::format("the data have shape {}, but {} needs ({}) = {}; {}", describe(stored),
                         indexed ? "each entry of the first dimension" : "this field",
                         listed(names), describe(layout.shape), remedy));
}

Field read_stored_field(const Entry& table, const Layout& layout, std::optional<double>* time) {
  auto array = open_array(table, layout);
  const Shape shape = array->shape();
  if (std::count(shape.begin(), shape.end(), 0) > 0) {
    table.fail("the array is empty; give a file that holds the field");
  }
  const auto times = table.blame([&] { return array->snapshot_times(); });
  std::optional<Index> index;
  if (const auto given = table.find("index")) {
    if (shape.empty()) given->fail("the file holds a single number; remove this key");
    index = given->whole(-shape[0], shape[0] - 1);
    if (*index < 0) *index += shape[0];
  } else if (!times.empty()) {
    index = shape[0] - 1;
  }
  require_shape(table, shape, index.has_value(), layout);
  if (time != nullptr && !times.empty()) *time = times[*index];
  return {std::make_shared<StoredSource>(std::move(array), index, layout.axes), table.label()};
}

}  // namespace

Field read_field(const Entry& entry, const Grid& grid, std::optional<Face> face,
                 std::optional<double>* time) {
  if (entry.is(Value::Type::number)) return entry.real();
  if (entry.is(Value::Type::table)) return read_stored_field(entry, Layout(grid, face), time);
  if (!entry.is(Value::Type::text)) {
    entry.fail(R"(must be a number, an expression such as "2*x", or { file = "a.npy" })");
  }
  const std::string& text = entry.text();
  for (const char* extension : {".h5", ".npy", ".csv"}) {
    if (text.ends_with(extension)) entry.fail("name a file as { file = \"" + text + "\" }");
  }
  Expression expression = entry.blame(
      [&] { return parse_expression(text, field_variables(grid), entry.context().parameters); });
  if (expression.constant()) return entry.real();
  return {make_expression_source(std::move(expression), grid.rank()), entry.label()};
}

}  // namespace modejump::input
