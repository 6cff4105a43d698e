// Steps of the exponential integrator, and the transforms within them, for bench.py.
#include "io/input/case/case.hpp"
#include "solvers/nonlinear/integrator.hpp"

namespace modejump {

struct StageBench {
  explicit StageBench(const char* path) : input(read_case(path)) {}

  Case input;
  SemilinearSystem system{*SeparableProblem::of(input.problem)};
  std::unique_ptr<Integrator> integrator = make_exponential(system, system.initial());
  Array coefficients = system.initial();
};

#pragma GCC visibility push(default)
extern "C" {

StageBench* open_stages(const char* path) { return std::make_unique<StageBench>(path).release(); }
void close_stages(StageBench* bench) { std::default_delete<StageBench>()(bench); }

/// With its error estimate. Returns the number of stages.
int take_exponential_step(StageBench* bench) {
  const Index before = bench->system.stages();
  Allowance allowance{.tolerance = 0.1};
  bench->integrator->attempt({0, 0.1, 0.1}, allowance);
  return static_cast<int>(bench->system.stages() - before);
}

void transform_both_ways(StageBench* bench) {
  bench->system.transform().inverse(bench->coefficients);
  bench->system.transform().forward(bench->coefficients);
}

}  // extern "C"
#pragma GCC visibility pop

}  // namespace modejump
