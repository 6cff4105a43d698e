// The ranks of the default build: this process alone.
#include <cstdlib>

#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump::ranks {

World::World() {
  const char* launched = std::getenv("OMPI_COMM_WORLD_SIZE");
  if (launched != nullptr && std::atoi(launched) > 1) {
    throw InputError(
        "this build has no MPI, so every rank would run the whole case; use the program that "
        "`./dev build mpi` makes");
  }
}

World::~World() = default;

void World::fail(int /*status*/, const std::function<void()>& report) const { report(); }

int count() { return 1; }
int index() { return 0; }
int count_here() { return 1; }

void reduce(std::span<double> /*values*/, Reduction /*reduction*/) {}

void reshare(const Box& box, int /*from_axis*/, const double* from, int /*to_axis*/, double* to,
             const std::function<void(const Box&)>& arrived) {
  std::copy_n(from, box.size(), to);
  if (arrived) arrived(box);
}

std::vector<double> fetch_layers(const Box& box, const double* slab,
                                 const std::function<std::vector<Index>(const Box&)>& wanted) {
  const Index size = box.stride(box.rank - 1);
  std::vector<double> layers;
  for (const Index i : wanted(box))
    layers.insert(layers.end(), slab + i * size, slab + (i + 1) * size);
  return layers;
}

}  // namespace modejump::ranks
