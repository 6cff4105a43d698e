// What a case's result holds for each snapshot, by path. A name that is listed here is laid out,
// given its dimensions, counted in the forecast and shown to ParaView and to Python.
#pragma once

#include <string>
#include <vector>

#include "io/input/case/case.hpp"
#include "io/output/labels.hpp"

namespace modejump {

struct Contents {
  explicit Contents(const Case& input);

  std::vector<std::string> fields;  ///< a value at every point
  std::vector<std::string> series;  ///< one number
  std::vector<Labels> labels;
  /// The named materials: each one's number, and the group of its series.
  std::vector<std::pair<int, std::string>> regions;
  bool has_edges = false;  ///< whether the points alone do not tell where cells end
  bool viewable = false;   ///< whether ParaView can show it
  double bytes = 0;        ///< of the whole result, without compression
};

/// The field with the flux along an axis.
inline std::string flux_path(const Grid& grid, int axis) { return "flux_" + grid.axis_name(axis); }

}  // namespace modejump
