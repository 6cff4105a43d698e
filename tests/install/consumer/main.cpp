#include <cstdio>
#include <modejump/modejump.hpp>

int main(int count, char** arguments) {
  std::vector<double> u(65 * 65, 1.0);  // 64 x 64 cells, walls included
  modejump::Jump jump({.axes = {{64}, {64}}, .dt = 1e-13}, u);
  jump.to_step(1'000'000'000'000, u);
  std::printf("centre at t = 0.1: %.12f\n", u[32 * 65 + 32]);

  if (count < 2) return 0;
  const auto result = modejump::run_case(arguments[1], {.overrides = {"time.steps=[5, 50]"}});
  std::printf("%zu snapshots in %s\n", result.times.size(), result.output.c_str());
}
