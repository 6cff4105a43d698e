// What a case's result holds for each snapshot, by path. A name that is listed here is laid out,
// given its dimensions, counted in the forecast and shown to ParaView and to Python.
#pragma once

#include <string>
#include <vector>

#include "io/input/case/case.hpp"

namespace modejump {

struct Contents {
  explicit Contents(const Case& input);

  std::vector<std::string> fields;  ///< a value at every point
  std::vector<std::string> series;  ///< one number
  bool viewable = false;            ///< whether ParaView can show it
  double bytes = 0;                 ///< of the whole result, without compression
};

}  // namespace modejump
