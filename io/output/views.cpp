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

}  // namespace

void Views::write_datasets(hid_t file) const {
  constexpr const char* action = "write the views for ParaView";
  hdf5::Shape shape;
  for (int a = grid.rank() - 1; a >= 0; --a) shape.push_back(grid.axes[a].points());
  hdf5::Shape cube = shape;
  cube.insert(cube.begin(), 3 - shape.size(), 1);
  const hdf5::Handle space = hdf5::make_space(cube);
  const hdf5::Handle group = hdf5::make_group(file, "views");
  const auto add = [&](const std::string& name, const std::string& source, hid_t part, hid_t type) {
    const hdf5::Handle list(H5Pcreate(H5P_DATASET_CREATE), action);
    hdf5::check(H5Pset_virtual(list, space, ".", ("/" + source).c_str(), part), action);
    const hdf5::Handle view(
        H5Dcreate2(group, name.c_str(), type, space, H5P_DEFAULT, list, H5P_DEFAULT), action);
  };

  if (mask) add("mask", "mask", hdf5::make_space(shape), H5T_NATIVE_UINT8);
  hdf5::Shape one = shape;
  one.insert(one.begin(), 1);
  shape.insert(shape.begin(), snapshots.size());
  for (hdf5::Shape first(shape.size()); first[0] < shape[0]; ++first[0]) {
    for (const std::string& field : fields) {
      add(fmt::format("{}_{}", field, first[0]), field, hdf5::select(shape, first, one),
          single_precision ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE);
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
  const auto attribute = [&](const std::string& name, const std::string& view, const char* type,
                             int bytes) {
    return fmt::format(R"(    <Attribute Name="{}" AttributeType="Scalar" Center="Node">
     <DataItem Dimensions="{}" NumberType="{}" Precision="{}" Format="HDF">{}:/views/{}</DataItem>
    </Attribute>
)",
                       name, dimensions, type, bytes, escape_xml(result_name), view);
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
    for (const std::string& field : fields) {
      put(attribute(field, fmt::format("{}_{}", field, i), "Float", single_precision ? 4 : 8));
    }
    if (mask) put(attribute("mask", "mask", "UChar", 1));
    put("   </Grid>\n");
  }
  put("  </Grid>\n </Domain>\n</Xdmf>\n");
}

}  // namespace modejump
