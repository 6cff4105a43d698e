#include "engine/python/task.hpp"

#include <omp.h>

#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <mutex>
#include <thread>
#include <utility>

#include "solvers/problem/errors.hpp"

namespace modejump::python {

/// As many threads as there are tasks at once. One mutex guards them and all tasks.
class Workers {
 public:
  using Lock = std::unique_lock<std::mutex>;

  /// Never destroyed, since its threads outlive `main`.
  static Workers*& current() {
    static auto* workers = new Workers;
    return workers;
  }

  void assign(std::shared_ptr<Task> task) {
    const Lock held(mutex);
    if (idle_.empty()) return std::thread(&Workers::serve, this, std::move(task)).detach();
    // The thread that worked last has its team awake and its caches warm.
    Seat* seat = idle_.back();
    idle_.pop_back();
    seat->task = std::move(task);
    seat->assigned.notify_one();
  }

  void enter(Lock& held) {
    changed.wait(held, [this] { return pauses == 0; });
    ++running;
  }

  void leave() {
    --running;
    changed.notify_all();
  }

  void perform(Task& task, Lock& held) {
    enter(held);
    held.unlock();
    const int threads = omp_get_max_threads();
    omp_set_num_threads(task.threads_);
    try {
      task.advance(0);
      std::exchange(task.work_, nullptr)(task);
    } catch (...) {
      task.failure_ = std::current_exception();
    }
    task.work_ = nullptr;
    omp_set_num_threads(threads);
    held.lock();
    task.ended_ = true;
    leave();
  }

  void wait_until_still(Lock& held) {
    changed.wait(held, [this] { return running == 0; });
  }

  std::mutex mutex;
  std::condition_variable changed;
  int running = 0;
  std::atomic<int> pauses = 0;
  std::atomic<bool> exiting = false;

 private:
  struct Seat {
    std::shared_ptr<Task> task;
    std::condition_variable assigned;
  };

  void serve(std::shared_ptr<Task> first) {
    constexpr std::chrono::seconds patience(30);
    Seat seat{std::move(first)};
    Lock held(mutex);
    do {
      perform(*std::exchange(seat.task, nullptr), held);
      idle_.push_back(&seat);
    } while (seat.assigned.wait_for(held, patience, [&] { return seat.task != nullptr; }));
    std::erase(idle_, &seat);
  }

  std::vector<Seat*> idle_;
};

std::shared_ptr<Task> Task::start(Work work, int threads, Kind kind) {
  auto task = std::make_shared<Task>();
  task->work_ = std::move(work);
  task->threads_ = threads;
  task->kind_ = kind;
  if (kind != Kind::brief) Workers::current()->assign(task);
  return task;
}

bool Task::wait(double seconds) {
  Workers& workers = *Workers::current();
  Workers::Lock held(workers.mutex);
  if (kind_ == Kind::brief && !std::exchange(taken_, true)) workers.perform(*this, held);
  return workers.changed.wait_for(held, std::chrono::duration<double>(seconds),
                                  [this] { return ended(); });
}

std::vector<std::string> Task::take_warnings() {
  const Workers::Lock held(Workers::current()->mutex);
  return std::exchange(warnings_, {});
}

void Task::rethrow() const {
  if (ended_ && failure_) std::rethrow_exception(failure_);
}

void Task::warn(const std::string& warning) {
  const Workers::Lock held(Workers::current()->mutex);
  warnings_.push_back(warning);
}

void Task::advance(double fraction) {
  if (fraction > fraction_) fraction_ = std::min(fraction, 1.0);
  Workers& workers = *Workers::current();
  if (cancelled_ || workers.exiting) throw RunError("interrupted");
  if (workers.pauses == 0 || kind_ == Kind::writing) return;
  Workers::Lock held(workers.mutex);
  workers.leave();
  workers.enter(held);
}

void pause_tasks() {
  Workers& workers = *Workers::current();
  Workers::Lock held(workers.mutex);
  ++workers.pauses;
  workers.wait_until_still(held);
  omp_pause_resource_all(omp_pause_soft);
}

void resume_tasks() {
  Workers& workers = *Workers::current();
  const Workers::Lock held(workers.mutex);
  --workers.pauses;
  workers.changed.notify_all();
}

void forget_tasks() { Workers::current() = new Workers; }

void end_tasks_at_exit() {
  Workers::current()->exiting = true;
  // Registered last, so that it runs before the libraries in use take themselves down.
  std::atexit(pause_tasks);
}

}  // namespace modejump::python
