// What ParaView reads. Two of its three XDMF readers cannot take a slice of /u, so each snapshot
// gets a virtual dataset of its own, always with three dimensions, and the XDMF file points at
// those.
#pragma once

#include <cstdio>
#include <span>
#include <string>
#include <vector>

#include "io/hdf5_handle.hpp"
#include "solvers/problem/clock.hpp"
#include "solvers/problem/grid.hpp"

namespace modejump {

struct Views {
  const Grid& grid;  ///< of at most three axes
  std::span<const Instant> snapshots;
  std::vector<std::string> fields;
  bool single_precision = false;
  bool mask = false;

  void write_datasets(hid_t file) const;
  /// For an XDMF file in the same folder as the result, which has the name given.
  void write_xdmf(std::FILE* file, const std::string& result_name) const;
};

}  // namespace modejump
