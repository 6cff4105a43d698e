// Times one snapshot of a 3D Dirichlet case on the ranks that it is started on. On several it also
// times FFTW-MPI's sine transform, and its transpose against ours. Prints medians as JSON.
#include <fftw3-mpi.h>
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>

#include "engine/run/stopwatch.hpp"
#include "io/input/case/case.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/routes/route.hpp"

namespace modejump {
namespace {

using Contenders = std::map<std::string, std::function<void()>>;
using FftwPlan = std::unique_ptr<fftw_plan_s, decltype(&fftw_destroy_plan)>;

void race(const Contenders& contenders) {
  std::map<std::string, std::vector<double>> seconds;
  for (int round = 0; round < 9; ++round) {
    for (const auto& [name, run] : contenders) {
      ranks::reduce(0, ranks::Reduction::sum);
      const Stopwatch stopwatch;
      run();
      seconds[name].push_back(ranks::reduce(stopwatch.seconds(), ranks::Reduction::maximum));
    }
  }
  std::string members;
  for (auto& [name, all] : seconds) {
    std::sort(all.begin(), all.end());
    members += fmt::format("{}\"{}\": {}", members.empty() ? "" : ", ", name, all[all.size() / 2]);
  }
  if (ranks::index() == 0) fmt::print("{{{}}}\n", members);
}

void measure(const Problem& problem) {
  const auto solver = Route(problem).build();
  Array values(problem.grid.slab().size());
  Contenders contenders{{"jump", [&] { solver->snapshot(problem.clock->at(1), values); }}};
  if (ranks::count() == 1) return race(contenders);

  fftw_mpi_init();
  const Box points = problem.grid.points();
  const Index n = problem.grid.axes[0].unknowns();
  const Index length = points.count[0];
  Array from(ranks::largest_share(points, ranks::count()));
  Array to(from.size());
  // Starting from transposed coefficients saves FFTW one exchange, as it does us.
  const unsigned flags = FFTW_MEASURE | FFTW_MPI_TRANSPOSED_IN;
  const FftwPlan sine(
      fftw_mpi_plan_r2r_3d(n, n, n, from.data(), to.data(), MPI_COMM_WORLD, FFTW_RODFT00,
                           FFTW_RODFT00, FFTW_RODFT00, flags | FFTW_DESTROY_INPUT),
      fftw_destroy_plan);
  const FftwPlan transpose(
      fftw_mpi_plan_many_transpose(length, length, length, FFTW_MPI_DEFAULT_BLOCK,
                                   FFTW_MPI_DEFAULT_BLOCK, from.data(), to.data(), MPI_COMM_WORLD,
                                   flags | FFTW_DESTROY_INPUT),
      fftw_destroy_plan);
  fill(from, 0);
  fill(to, 0);
  contenders["fftw_transform"] = [&] { fftw_execute(sine.get()); };
  contenders["fftw_transpose"] = [&] { fftw_execute(transpose.get()); };
  contenders["transpose"] = [&] { ranks::reshare(points, 1, from.data(), 2, to.data()); };
  race(contenders);
}

}  // namespace
}  // namespace modejump

int main(int count, char** arguments) {
  const modejump::ranks::World world;
  if (count != 2) return 2;
  modejump::measure(modejump::read_case(arguments[1]).problem);
}
