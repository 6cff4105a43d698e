// Where a result goes. It is written under a partial name and renamed when it is whole and on disk,
// so nothing that happens to a run can damage an earlier result or a reader's view of it.
#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>

namespace modejump {

struct ResultPaths {
  /// A link is followed, so that the result lands where it points.
  explicit ResultPaths(const std::filesystem::path& output);

  /// Throws InputError if a path is one of `inputs`, a file that they link to, or something other
  /// than a plain file.
  void require_safe(std::span<const std::filesystem::path> inputs) const;

  /// What keeps ParaView from reading a result with this path, if anything: "':' in its name".
  std::optional<std::string> xdmf_obstacle() const;

  std::filesystem::path result;
  std::filesystem::path partial;
  std::filesystem::path xdmf;
};

/// The sole right to write a result, held as a lock on its partial file.
class Destination {
 public:
  /// Makes missing folders. Throws RunError if the place is not writable, or another run has it.
  explicit Destination(ResultPaths paths);
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;
  /// Removes a partial file that holds nothing worth keeping.
  ~Destination();

  const ResultPaths& paths() const { return paths_; }
  /// Whether the partial file is still an earlier, interrupted run's.
  bool holds_earlier_run() const { return earlier_; }
  /// Leaves an empty partial file to write into.
  void clear();
  /// MPI-IO takes locks on the partial file, and would wait for this one for ever. So before the
  /// ranks open it, the lock moves to a file beside it.
  void move_lock_aside();
  /// Whether the partial file should stay if the run goes no further.
  void set_worth_keeping(bool keep) { keep_ = keep; }
  /// Asks the system to start writing what it has, so that `commit` has less to wait for.
  void start_sync() const;
  /// Gives the result its name, with an XDMF file beside it if there is a function to write one.
  void commit(const std::function<void(std::FILE*)>& xdmf);

 private:
  void acquire();
  void release();
  std::filesystem::path aside_path() const { return paths_.partial.string() + ".lock"; }
  bool is_locked_aside() const;

  ResultPaths paths_;
  int descriptor_ = -1;
  int aside_ = -1;  ///< of the file that holds the lock, once it has moved
  bool earlier_ = false;
  bool keep_ = false;
};

/// Begins every XDMF file written here, which lets a stale one be told from a user's own.
constexpr const char* xdmf_preamble =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- Written by modejump -->\n";

}  // namespace modejump
