// The ranks of the default build: this process alone.
#include "solvers/problem/ranks.hpp"

namespace modejump::ranks {

int count() { return 1; }
int index() { return 0; }
void reduce(std::span<double> /*values*/, Reduction /*reduction*/) {}

void reshare(const Box& box, int /*from_axis*/, const double* from, int /*to_axis*/, double* to) {
  std::copy_n(from, box.size(), to);
}

}  // namespace modejump::ranks
