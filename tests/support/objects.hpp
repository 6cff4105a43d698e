// Objects drawn from every mix of geometry, grading, materials, voids, contacts and loads.
#pragma once

#include "tests/support/problems.hpp"

namespace modejump::testing {

struct ObjectOptions {
  Index cells = 60;    ///< about as many in all
  double decades = 8;  ///< of contrast in conductivity
  Level last_level = 30;
  bool sources = true;  ///< whether anything but the values of surfaces drives it
};

/// The same for the same arguments, on every machine. It has a flow probe on each surface, named
/// after it. Its voids are staircases, and it may turn out to be empty.
RandomCase random_object(int seed, const ObjectOptions& options = {});

}  // namespace modejump::testing
