// Work that runs on the module's own threads while Python waits.
//
// Python can so answer Ctrl-C at once, even in a factorisation.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <memory>
#include <vector>

#include "engine/observer.hpp"

namespace modejump::python {

class Task : public Observer {
 public:
  /// It must own what it uses, since nobody may be waiting when it ends.
  using Work = std::function<void(Observer&)>;

  /// Brief work is done by the first thread that waits for it. A fork waits for a task that writes
  /// a file to end, and for others to report progress.
  enum class Kind { brief, lasting, writing };

  static std::shared_ptr<Task> start(Work work, int threads, Kind kind);

  /// Returns whether the work has ended.
  bool wait(double seconds);
  bool ended() const { return ended_; }
  /// The work ends when it next reports progress.
  void cancel() { cancelled_ = true; }
  double fraction() const { return fraction_; }
  std::vector<std::string> take_warnings();
  /// Throws what ended the work, if anything did.
  void rethrow() const;

  void warn(const std::string& warning) override;
  void advance(double fraction) override;

 private:
  friend class Workers;

  Work work_;
  int threads_ = 1;
  Kind kind_ = Kind::lasting;
  bool taken_ = false;
  std::atomic<bool> cancelled_ = false;
  std::atomic<bool> ended_ = false;
  std::atomic<double> fraction_ = 0;
  std::vector<std::string> warnings_;
  std::exception_ptr failure_;
};

/// Around a fork. The first returns once no task can hold a lock that the child would inherit,
/// and ends the calling thread's OpenMP team, for which the child would wait for ever.
void pause_tasks();
void resume_tasks();
void forget_tasks();

/// Before the process exits: cancels all tasks, and makes `exit` wait for them.
void end_tasks_at_exit();

}  // namespace modejump::python
