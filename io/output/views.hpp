// What ParaView reads. Two of its three XDMF readers cannot take a slice of /u, so each snapshot
// gets a virtual dataset of its own, always with three dimensions, and the XDMF file points at
// those.
#pragma once

#include <cstdio>
#include <span>
#include <string>

#include "io/hdf5_handle.hpp"
#include "io/output/sink.hpp"
#include "solvers/problem/body/body.hpp"

namespace modejump {

struct Views {
  const BodyShape& body;  ///< of at most three axes
  std::span<const Instant> snapshots;
  std::span<const Variable> variables;  ///< on the grid; those that grow have a row per snapshot

  void write_datasets(hid_t file) const;
  /// For an XDMF file in the same folder as the result, which has the name given.
  void write_xdmf(std::FILE* file, const std::string& result_name) const;
};

}  // namespace modejump
