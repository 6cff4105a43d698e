#include "engine/system/interruption.hpp"

#include <semaphore.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <thread>
#include <utility>

#include "io/hdf5_handle.hpp"

namespace modejump {
namespace {

std::atomic<int> received{0};
sem_t arrival;

void on_signal(int signal) {
  received = signal;
  sem_post(&arrival);
}

}  // namespace

void exit_on_interruption(std::function<void()> last_words) {
  sem_init(&arrival, 0, 0);
  std::thread([last_words = std::move(last_words)] {
    while (sem_wait(&arrival) != 0) {
    }
    const auto no_write_under_way = hdf5::lock();
    last_words();
    _exit(128 + received);
  }).detach();

  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  // A write past the file size limit should fail like any other, not kill the process.
  std::signal(SIGXFSZ, SIG_IGN);
}

void give_way_to_interruption() {
  while (received != 0) pause();
}

}  // namespace modejump
