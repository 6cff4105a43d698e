// Where a run's result goes: to the request's own sink, or else to a file.
#pragma once

#include <optional>

#include "engine/commands/commands.hpp"
#include "io/output/result_file.hpp"

namespace modejump {

class Outlet {
 public:
  /// Touches nothing yet. The job must outlive this.
  explicit Outlet(const Job& job);

  /// Throws InputError if writing would destroy an input, or anything but a plain file.
  void require_safe() const;
  /// The bytes of memory that the result takes.
  double memory() const { return paths_ ? 0 : contents_.bytes; }
  /// Makes sure of the room on the disk, and takes the sole right to the file.
  void claim();
  /// Whether an interrupted run's file is in the way. Collective.
  bool holds_earlier_run() const;

  /// After `claim`.
  Sink& sink() { return file_ ? *file_ : *job_->request.sink; }
  /// Tells the observer where an unfinished result is.
  void announce() const;
  /// Names the files in the summary.
  void summarise() const;

 private:
  const Job* job_;
  Contents contents_;
  std::optional<ResultPaths> paths_;
  std::optional<Destination> destination_;
  std::optional<ResultFile> file_;
};

}  // namespace modejump
