// What a competent user would write instead: FFTW's own sine transform, and a plain copy.
#include <fftw3.h>
#include <omp.h>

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

}  // extern "C"
#pragma GCC visibility pop
