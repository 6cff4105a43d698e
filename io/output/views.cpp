#include "io/output/views.hpp"

#include <fmt/format.h>

#include "io/output/destination.hpp"
#include "io/output/hdf5_writing.hpp"
#include "io/output/labels.hpp"

namespace modejump {
namespace {

constexpr const char* writing_views = "write the views for ParaView";

std::string escape_xml(const std::string& text) {
  std::string escaped;
  for (const char character : text) {
    const bool special = character == '&' || character == '<' || character == '>';
    escaped +=
        special ? fmt::format("&#{};", static_cast<int>(character)) : std::string(1, character);
  }
  return escaped;
}

/// "z y x", with `missing` for the axes that the grid lacks.
template <class Value>
std::string triple(const Grid& grid, Value value_of, double missing) {
  const auto along = [&](int a) -> double {
    return a < grid.rank() ? value_of(grid.axes[a]) : missing;
  };
  return fmt::format("{:.17g} {:.17g} {:.17g}", along(2), along(1), along(0));
}

/// (z, y, x), with `missing` for the axes beyond `rank`.
hdf5::Shape in_three_dimensions(const Point& values, int rank, hsize_t missing = 1) {
  hdf5::Shape shape(values.rend() - rank, values.rend());
  shape.insert(shape.begin(), 3 - rank, missing);
  return shape;
}

/// One array as ParaView sees it: a variable, or the components of the flux.
struct View {
  std::string name;
  std::vector<const Variable*> parts;
  bool is_vector = false;

  std::string dataset(std::size_t snapshot) const {
    return parts[0]->grows() ? fmt::format("{}_{}", name, snapshot) : name;
  }
  hdf5::Shape shape(const Grid& grid) const {
    hdf5::Shape shape = in_three_dimensions(grid.points().count, grid.rank());
    if (is_vector) shape.push_back(3);
    return shape;
  }
};

std::vector<View> views_of(std::span<const Variable> variables) {
  std::vector<View> views;
  for (const Variable& variable : variables) {
    const bool is_flux = variable.path.starts_with("flux_");
    if (!is_flux || views.empty() || !views.back().is_vector)
      views.push_back({is_flux ? "flux" : variable.path, {}, is_flux});
    views.back().parts.push_back(&variable);
  }
  return views;
}

void write_view(hid_t group, const View& view, const Grid& grid, std::size_t snapshot) {
  const hdf5::Shape shape = view.shape(grid);
  const hdf5::Handle list(H5Pcreate(H5P_DATASET_CREATE), writing_views);
  for (std::size_t k = 0; k < view.parts.size(); ++k) {
    const Variable& part = *view.parts[k];
    const hdf5::Shape all(part.shape.begin(), part.shape.end());
    hdf5::Shape first(all.size());
    hdf5::Shape count = all;
    if (part.grows()) first[0] = snapshot;
    if (part.grows()) count[0] = 1;
    // The components that the grid lacks read as 0.
    const hdf5::Handle target =
        view.is_vector ? hdf5::select(shape, {0, 0, 0, k}, {shape[0], shape[1], shape[2], 1})
                       : hdf5::make_space(shape);
    hdf5::check(H5Pset_virtual(list, target, ".", ("/" + part.path).c_str(),
                               hdf5::select(all, first, count)),
                writing_views);
  }
  const hdf5::Handle dataset(
      H5Dcreate2(group, view.dataset(snapshot).c_str(), hdf5::type_of(view.parts[0]->type),
                 hdf5::make_space(shape), H5P_DEFAULT, list, H5P_DEFAULT),
      writing_views);
}

/// VTK hides what is flagged. In a solid it heeds the flags of its cells, which lie between the
/// points; with fewer axes one reader cannot take values for cells, so the points get the flags.
bool flags_cells(const Grid& grid) {
  return grid.rank() == 3 && std::all_of(grid.axes.begin(), grid.axes.end(),
                                         [](const Axis& axis) { return axis.points() > 1; });
}

Box flagged(const Grid& grid) {
  Box box = grid.points();
  for (int a = 0; a < box.rank && flags_cells(grid); ++a) --box.count[a];
  return box;
}

void write_hidden(hid_t group, const BodyShape& body) {
  constexpr std::uint8_t hidden_point = 2;
  constexpr std::uint8_t hidden_cell = 32;
  const Grid& grid = body.grid();
  const Box all = flagged(grid);
  const bool of_cells = flags_cells(grid);
  const auto flag_of = [&](const Point& place) -> std::uint8_t {
    if (!of_cells) {
      const Index point = all.offset(place);
      return body.contains(point) || body.masked_out(point) ? 0 : hidden_point;
    }
    Box touched = Box::of(all.rank, place);
    if (grid.axes[0].centering == Centering::cell) touched.count.fill(2);
    bool inside = true;
    touched.for_each([&](const Point& cell) { inside &= body.layout().in_body(cell); });
    return inside ? 0 : hidden_cell;
  };
  const hdf5::Shape shape = in_three_dimensions(all.count, all.rank);
  const hdf5::Handle dataset =
      hdf5::make_dataset(group, {"hidden", Element::uint8, {shape.begin(), shape.end()}});
  for_each_run_of_layers(all, [&](const Box& part) {
    std::vector<std::uint8_t> flags;
    part.for_each([&](const Point& place) { flags.push_back(flag_of(place)); });
    hdf5::write_block(dataset, in_three_dimensions(part.first, part.rank, 0),
                      in_three_dimensions(part.count, part.rank), H5T_NATIVE_UINT8, flags.data());
  });
}

/// Writes the pieces of XML that point into one result.
class Markup {
 public:
  Markup(const Grid& grid, const std::string& result_name)
      : grid_(&grid), file_(escape_xml(result_name)) {}

  std::string mesh() const {
    const auto& axes = grid_->axes;
    const bool graded =
        std::any_of(axes.begin(), axes.end(), [](const Axis& axis) { return axis.edges; });
    std::string items;
    if (graded) {
      for (int a = 0; a < 3; ++a) {
        items += a < grid_->rank()
                     ? stored(grid_->axis_name(a), {static_cast<hsize_t>(axes[a].points())},
                              Element::float64)
                     : given(1, "0");
      }
    } else {
      items = given(3, triple(
                           *grid_, [](const Axis& axis) { return axis.coordinate(0); }, 0)) +
              given(3, triple(
                           *grid_, [](const Axis& axis) { return axis.spacing(); }, 1));
    }
    return fmt::format(R"(    <Topology TopologyType="{}" Dimensions="{}"/>
    <Geometry GeometryType="{}">
{}    </Geometry>
)",
                       graded ? "3DRectMesh" : "3DCoRectMesh",
                       fmt::join(in_three_dimensions(grid_->points().count, grid_->rank()), " "),
                       graded ? "VXVYVZ" : "ORIGIN_DXDYDZ", items);
  }

  std::string attribute(const View& view, std::size_t snapshot) const {
    return attribute(
        view.name, view.is_vector ? "Vector" : "Scalar", "Node",
        stored("views/" + view.dataset(snapshot), view.shape(*grid_), view.parts[0]->type));
  }

  std::string hidden() const {
    return attribute(
        "vtkGhostType", "Scalar", flags_cells(*grid_) ? "Cell" : "Node",
        stored("views/hidden", in_three_dimensions(flagged(*grid_).count, grid_->rank()),
               Element::uint8));
  }

 private:
  static std::string attribute(const std::string& name, const char* type, const char* centre,
                               const std::string& item) {
    return fmt::format(R"(    <Attribute Name="{}" AttributeType="{}" Center="{}">
{}    </Attribute>
)",
                       name, type, centre, item);
  }

  static std::string item(const hdf5::Shape& shape, Element element, const char* format,
                          const std::string& content) {
    const bool real = element == Element::float64 || element == Element::float32;
    const char* whole = element == Element::uint8 ? "UChar" : "Int";
    return fmt::format(
        R"(     <DataItem Dimensions="{}" NumberType="{}" Precision="{}" Format="{}">{}</DataItem>
)",
        fmt::join(shape, " "), real ? "Float" : whole, bytes_of(element), format, content);
  }

  static std::string given(hsize_t count, const std::string& numbers) {
    return item({count}, Element::float64, "XML", numbers);
  }

  /// Without "./" the readers drop spaces and letters beyond ASCII from the start of the name.
  std::string stored(const std::string& path, const hdf5::Shape& shape, Element element) const {
    return item(shape, element, "HDF", fmt::format("./{}:/{}", file_, path));
  }

  const Grid* grid_;
  std::string file_;
};

}  // namespace

void Views::write_datasets(hid_t file) const {
  const hdf5::Handle group = hdf5::make_group(file, "views");
  for (const View& view : views_of(variables)) {
    for (std::size_t i = 0; i < (view.parts[0]->grows() ? snapshots.size() : 1); ++i)
      write_view(group, view, body.grid(), i);
  }
  if (body.layout().has_voids()) write_hidden(group, body);
}

void Views::write_xdmf(std::FILE* file, const std::string& result_name) const {
  const Markup markup(body.grid(), result_name);
  const std::vector<View> views = views_of(variables);
  const std::string mesh = markup.mesh() + (body.layout().has_voids() ? markup.hidden() : "");
  const auto put = [file](const std::string& text) { std::fputs(text.c_str(), file); };
  put(xdmf_preamble);
  put(R"(<Xdmf Version="3.0">
 <Domain>
  <Grid Name="snapshots" GridType="Collection" CollectionType="Temporal">
)");
  for (std::size_t i = 0; i < snapshots.size(); ++i) {
    put(fmt::format(
        "   <Grid Name=\"box\" GridType=\"Uniform\">\n    <Time Value=\"{:.17g}\"/>\n{}",
        snapshots[i].time, mesh));
    for (const View& view : views) put(markup.attribute(view, i));
    put("   </Grid>\n");
  }
  put("  </Grid>\n </Domain>\n</Xdmf>\n");
}

}  // namespace modejump
