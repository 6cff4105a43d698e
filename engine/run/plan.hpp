// What a run will need, worked out before anything large is allocated.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "engine/run/method.hpp"

namespace modejump {

struct Plan {
  /// `methods` will all be held at once.
  Plan(const Case& input, std::span<const Method* const> methods, int ranks);

  bool builds_fields = true;
  /// Whether a second set of arrays lets one snapshot be written while the next is computed.
  bool overlaps = false;
  double memory = 0;  ///< bytes on one rank
  double file = 0;    ///< bytes without compression
};

}  // namespace modejump
