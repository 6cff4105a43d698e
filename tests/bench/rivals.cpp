// What a competent user would write instead: FFTW's own sine transform, and a plain copy.
// Also a gauge of the machine itself.
#include <fftw3.h>
#include <omp.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#pragma GCC visibility push(default)
extern "C" {

/// A measured, threaded DST-I over all axes of `values`, in place. Planning overwrites them.
fftw_plan plan_fftw(int rank, const int* shape, double* values, const char* wisdom_file,
                    double most_seconds) {
  fftw_set_timelimit(most_seconds);
  [[maybe_unused]] static const int threaded = fftw_init_threads();
  fftw_import_wisdom_from_filename(wisdom_file);
  fftw_plan_with_nthreads(omp_get_max_threads());
  const std::vector<fftw_r2r_kind> kinds(rank, FFTW_RODFT00);
  fftw_plan plan = fftw_plan_r2r(rank, shape, values, values, kinds.data(), FFTW_MEASURE);
  fftw_export_wisdom_to_filename(wisdom_file);
  return plan;
}

void jump_fftw(fftw_plan plan, std::int64_t size, const double* coefficients, const double* log_g,
               double level, double* values) {
#pragma omp parallel for simd
  for (std::int64_t i = 0; i < size; ++i) values[i] = coefficients[i] * std::exp(level * log_g[i]);
  fftw_execute(plan);
}

void copy_array(std::int64_t size, const double* from, double* to) {
#pragma omp parallel
  {
    const std::int64_t first = size * omp_get_thread_num() / omp_get_num_threads();
    const std::int64_t end = size * (omp_get_thread_num() + 1) / omp_get_num_threads();
    std::memcpy(to + first, from + first, (end - first) * sizeof(double));
  }
}

/// Seconds for work that fills a core's arithmetic units, done by each thread. It takes longer on
/// two threads than on one only if they share a core.
double time_arithmetic(int threads) {
  const double start = omp_get_wtime();
#pragma omp parallel num_threads(threads)
  {
    using Vector = double __attribute__((vector_size(64)));
    std::array<Vector, 8> chains{};
    for (int i = 0; i < 8; ++i) chains[i] += std::sin(start + i);
    for (int repeat = 0; repeat < 200000; ++repeat) {
#pragma GCC unroll 8
      for (Vector& chain : chains) chain = chain * chain - 1.5;
    }
    std::array<Vector, 8> results = chains;
    asm volatile("" : : "r"(results.data()) : "memory");  // or the work is optimised away
  }
  return omp_get_wtime() - start;
}

}  // extern "C"
#pragma GCC visibility pop
