// Provides the arrays that snapshots are computed into, and hands them to the result. With two sets
// of arrays, one is written on another thread while the other is computed.
#pragma once

#include <array>
#include <future>
#include <map>
#include <string>

#include "engine/run/plan.hpp"
#include "io/output/result_writer.hpp"

namespace modejump {

class SnapshotWriter {
 public:
  SnapshotWriter(const Case& input, const Plan& plan, ResultWriter& result);

  const Contents& contents() const { return result_->contents(); }
  /// This field of the coming snapshot, over the grid's slab and free to be filled. It is written
  /// if the result's contents list it.
  std::span<double> field(const std::string& path);
  /// Writes the record with the fields just filled. It may throw the failure of the write before.
  void write(SnapshotRecord record);
  /// Waits for the last write, and returns the seconds that all of them took.
  double finish();

 private:
  ResultWriter* result_;
  Index points_;
  bool overlaps_;
  std::array<std::map<std::string, Array>, 2> arrays_;
  int current_ = 0;
  double seconds_ = 0;
  std::future<void> pending_;  ///< last, so that its destructor waits while the arrays still exist
};

}  // namespace modejump
