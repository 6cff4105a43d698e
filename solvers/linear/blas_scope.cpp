#include "solvers/linear/blas_scope.hpp"

#include <cblas.h>
#include <omp.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

bool is_limited(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/// Makes OpenBLAS map a caller's buffer now, while there is room. It keeps it for later calls.
bool map_blas_buffer() {
  if (!can_map(blas_buffer_bytes)) return false;
  const double one = 1;
  double unknown = 1;
  cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, 1, &one, 1, &unknown, 1);
  return true;
}

}  // namespace

bool can_map(std::size_t bytes) {
  void* trial = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

BlasScope::BlasScope(bool threaded) : callers_threads_(omp_get_max_threads()) {
  if (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)) {
    // Callers take turns, so that one buffer serves them all.
    static std::recursive_mutex turns;
    static bool mapped = false;
    turn_ = std::unique_lock(turns);
    mapped = mapped || map_blas_buffer();
    if (!mapped) {
      throw InputError(
          "this needs 134 MB more for OpenBLAS than the limit on memory (ulimit -v or -d) leaves; "
          "raise the limit, or set OMP_NUM_THREADS lower, which saves as much for each thread");
    }
  }
  // Its threads wait for each other, so it must get every one that it asks for.
  const int own = openblas_get_num_threads();
  if (threaded && own <= callers_threads_ && own <= omp_get_thread_limit() &&
      omp_get_dynamic() == 0 && omp_get_level() == 0) {
    threads_ = own;
  }
  omp_set_num_threads(threads_);
}

BlasScope::~BlasScope() { omp_set_num_threads(callers_threads_); }

void limit_blas_threads() {
  const int threads = omp_get_max_threads();
  if (threads < openblas_get_num_threads()) openblas_set_num_threads(threads);
}

}  // namespace modejump
