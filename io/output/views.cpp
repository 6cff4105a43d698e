#include "io/output/views.hpp"

#include <fmt/core.h>

#include "io/output/destination.hpp"
#include "io/output/hdf5_writing.hpp"

namespace modejump {
namespace {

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

std::string view_name(const Variable& variable, std::size_t snapshot) {
  return variable.grows() ? fmt::format("{}_{}", variable.path, snapshot) : variable.path;
}

const char* number_type(Element element) {
  if (element == Element::uint8) return "UChar";
  return element == Element::float64 || element == Element::float32 ? "Float" : "Int";
}

}  // namespace

void Views::write_datasets(hid_t file) const {
  constexpr const char* action = "write the views for ParaView";
  hdf5::Shape shape;
  for (int a = grid.rank() - 1; a >= 0; --a) shape.push_back(grid.axes[a].points());
  hdf5::Shape cube = shape;
  cube.insert(cube.begin(), 3 - shape.size(), 1);
  const hdf5::Handle space = hdf5::make_space(cube);
  const hdf5::Handle group = hdf5::make_group(file, "views");
  const auto add = [&](const Variable& variable, std::size_t snapshot, hid_t part) {
    const hdf5::Handle list(H5Pcreate(H5P_DATASET_CREATE), action);
    hdf5::check(H5Pset_virtual(list, space, ".", ("/" + variable.path).c_str(), part), action);
    const hdf5::Handle view(
        H5Dcreate2(group, view_name(variable, snapshot).c_str(), hdf5::type_of(variable.type),
                   space, H5P_DEFAULT, list, H5P_DEFAULT),
        action);
  };

  hdf5::Shape one = shape;
  one.insert(one.begin(), 1);
  hdf5::Shape all = one;
  all[0] = snapshots.size();
  for (const Variable& variable : variables) {
    if (!variable.grows()) {
      add(variable, 0, hdf5::make_space(shape));
      continue;
    }
    for (hdf5::Shape first(all.size()); first[0] < all[0]; ++first[0]) {
      add(variable, first[0], hdf5::select(all, first, one));
    }
  }
}

void Views::write_xdmf(std::FILE* file, const std::string& result_name) const {
  const std::string dimensions = triple(
      grid, [](const Axis& axis) { return axis.points(); }, 1);
  const std::string mesh = fmt::format(
      R"(    <Topology TopologyType="3DCoRectMesh" Dimensions="{0}"/>
    <Geometry GeometryType="ORIGIN_DXDYDZ">
     <DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">{1}</DataItem>
     <DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">{2}</DataItem>
    </Geometry>
)",
      dimensions,
      triple(
          grid, [](const Axis& axis) { return axis.coordinate(0); }, 0),
      triple(
          grid, [](const Axis& axis) { return axis.spacing(); }, 1));
  // Without "./" the readers drop spaces and letters beyond ASCII from the start of the name.
  const auto attribute = [&](const Variable& variable, std::size_t snapshot) {
    return fmt::format(R"(    <Attribute Name="{}" AttributeType="Scalar" Center="Node">
     <DataItem Dimensions="{}" NumberType="{}" Precision="{}" Format="HDF">./{}:/views/{}</DataItem>
    </Attribute>
)",
                       variable.path, dimensions, number_type(variable.type),
                       bytes_of(variable.type), escape_xml(result_name),
                       view_name(variable, snapshot));
  };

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
    for (const Variable& variable : variables) put(attribute(variable, i));
    put("   </Grid>\n");
  }
  put("  </Grid>\n </Domain>\n</Xdmf>\n");
}

}  // namespace modejump
