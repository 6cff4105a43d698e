#include "engine/run/snapshot_writer.hpp"

#include <utility>

#include "engine/system/interruption.hpp"

namespace modejump {

SnapshotWriter::SnapshotWriter(const Case& input, const Plan& plan, ResultFile& file)
    : file_(&file), overlaps_(plan.overlaps) {
  if (!plan.builds_fields) return;
  const Index size = input.problem.grid.slab().size();
  for (Arrays& arrays : std::span(arrays_).first(overlaps_ ? 2 : 1)) {
    arrays.u = Array(size);
    if (input.output.laplacian) arrays.laplacian = Array(size);
  }
}

void SnapshotWriter::write(SnapshotRecord record) {
  finish();
  give_way_to_interruption();
  record.u = arrays().u;
  record.laplacian = arrays().laplacian;
  auto append = [this, record = std::move(record)] {
    const Stopwatch stopwatch;
    file_->append(record);
    seconds_ += stopwatch.seconds();
  };
  if (!overlaps_) return append();
  pending_ = std::async(std::launch::async, std::move(append));
  current_ = 1 - current_;
}

double SnapshotWriter::finish() {
  if (pending_.valid()) pending_.get();
  return seconds_;
}

}  // namespace modejump
