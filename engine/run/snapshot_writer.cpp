#include "engine/run/snapshot_writer.hpp"

#include <utility>

#include "engine/system/interruption.hpp"

namespace modejump {

SnapshotWriter::SnapshotWriter(const Case& input, const Plan& plan, ResultWriter& result)
    : result_(&result),
      points_(input.problem.grid.slab().size()),
      overlaps_(plan.overlaps && !result.is_in_memory()) {}

std::span<double> SnapshotWriter::field(const std::string& path) {
  if (const auto place = result_->place_of(path); !place.empty()) return place;
  return arrays_[current_].try_emplace(path, points_).first->second;
}

void SnapshotWriter::write(SnapshotRecord record) {
  finish();
  give_way_to_interruption();
  for (const std::string& path : result_->contents().fields) record.fields[path] = field(path);
  auto append = [this, record = std::move(record)] {
    const Stopwatch stopwatch;
    result_->append(record);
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
