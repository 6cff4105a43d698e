// The project's solvers behind a C interface, for bench.py.
#include <omp.h>

#include "engine/run/method.hpp"
#include "solvers/modal/kernels/kernels.hpp"

namespace modejump {

struct Contender {
  Case input;
  std::optional<Method> method;
  Array values;
};

#pragma GCC visibility push(default)
extern "C" {

void set_threads(int threads) { omp_set_num_threads(threads); }
const char* kernel_name() { return kernels().name; }

Contender* open_case(const char* path) {
  auto contender = std::make_unique<Contender>(Contender{read_case(path)});
  contender->values = Array(contender->input.problem.grid.points().size(), 0);
  return contender.release();
}

void close_case(Contender* contender) { std::default_delete<Contender>()(contender); }

/// `method` is 0 for the jump, 1 for Cholesky and 2 for conjugate gradients.
void set_up(Contender* contender, int method) {
  const RouteOptions options{
      method == 0 ? MethodKind::modal : MethodKind::stepped,
      method == 2 ? LinearSolverKind::conjugate_gradients : LinearSolverKind::cholesky};
  contender->method.emplace(Route(contender->input.problem, options)).set_up({});
}

double* snapshot(Contender* contender, Level level) {
  const auto& clock = contender->input.problem.clock;
  contender->method->snapshot(clock ? clock->at(level) : Instant{}, contender->values);
  return contender->values.data();
}

double sample_probe(Contender* contender) {
  double value = 0;
  for (const Instant instant : contender->input.probe_samples) {
    contender->method->probe(instant, {&value, 1});
  }
  return value;
}

}  // extern "C"
#pragma GCC visibility pop

}  // namespace modejump
