// Owns the arrays that snapshots are computed into, and hands them to the result file. With two
// sets of arrays, one is written on another thread while the other is computed.
#pragma once

#include <array>
#include <future>

#include "engine/run/plan.hpp"
#include "io/output/result_file.hpp"

namespace modejump {

class SnapshotWriter {
 public:
  struct Arrays {
    Array u;
    Array laplacian;
  };

  SnapshotWriter(const Case& input, const Plan& plan, ResultFile& file);

  /// Free to be filled.
  Arrays& arrays() { return arrays_[current_]; }
  /// Writes the record with the arrays just filled. It may throw the failure of the write before.
  void write(SnapshotRecord record);
  /// Waits for the last write, and returns the seconds that all of them took.
  double finish();

 private:
  ResultFile* file_;
  bool overlaps_;
  std::array<Arrays, 2> arrays_;
  int current_ = 0;
  double seconds_ = 0;
  std::future<void> pending_;  ///< last, so that its destructor waits while the arrays still exist
};

}  // namespace modejump
