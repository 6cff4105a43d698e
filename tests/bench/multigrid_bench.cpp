// Counts multigrid's iterations to 1e-10 on bodies that are hard for it, and prints them as JSON.
#include <fmt/core.h>

#include "solvers/linear/multigrid/multigrid.hpp"
#include "tests/support/lattices.hpp"

namespace modejump::testing {
namespace {

Index iterations(const CellBody& body) {
  const Lattice lattice = body.lattice();
  const Multigrid multigrid(lattice);
  Array x(lattice.size(), 0);
  multigrid.solver(0)->approximate(CellBody::wall_heat(lattice), x, 1e-10);
  return multigrid.iterations();
}

}  // namespace
}  // namespace modejump::testing

int main() {
  namespace bench = modejump::testing;
  fmt::print(R"({{"blobs": [{}, {}], "hard": {{)", bench::iterations(bench::blobs(64, 1e4)),
             bench::iterations(bench::blobs(256, 1e4)));
  const char* comma = "";
  for (const bench::CellBody& body : bench::hard_bodies(128)) {
    fmt::print(R"({}"{}": {})", comma, body.name, bench::iterations(body));
    comma = ", ";
  }
  fmt::print("}}}}\n");
}
