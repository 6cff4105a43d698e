// Every use of the BLAS or LAPACK outside a parallel region belongs in one of these.
//
// OpenBLAS has one thread count for the whole process. Called with any other OpenMP count but 1, it
// adopts that, and frees buffers that other threads are using. And it maps a buffer of 128 MB for
// each caller, and tries for ever if a limit forbids that. Inside a parallel region it keeps to its
// thread; routines without matrix products, such as dbdsqr, need no buffer.
#pragma once

#include <mutex>

namespace modejump {

/// What OpenBLAS maps for each of its threads when it is loaded, and for each caller later.
constexpr std::size_t blas_buffer_bytes = (128 << 20) + 4096;

/// Whether the limits on this process leave room to map so much more. It needs nothing initialised.
bool can_map(std::size_t bytes);

class BlasScope {
 public:
  /// OpenBLAS gets its own number of threads if `threaded` and the caller has as many, or else one.
  /// Throws InputError if there is no room for its buffer.
  explicit BlasScope(bool threaded = false);
  BlasScope(const BlasScope&) = delete;
  BlasScope& operator=(const BlasScope&) = delete;
  ~BlasScope();

  int threads() const { return threads_; }

 private:
  int callers_threads_;
  int threads_ = 1;
  std::unique_lock<std::recursive_mutex> turn_;
};

/// For `main` alone: lets OpenBLAS use no more threads than OpenMP has.
void limit_blas_threads();

}  // namespace modejump
