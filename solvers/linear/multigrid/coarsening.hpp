// The hierarchy of graphs below a lattice. It goes on until no node is left, so it needs no direct
// solver, and each piece of the body that floats ends as a single node.
#pragma once

#include "solvers/linear/linear_solver.hpp"
#include "solvers/linear/multigrid/slabs.hpp"

namespace modejump::multigrid {

struct Hierarchy {
  /// The levels from 1 on; level 0 is the lattice.
  std::vector<Graph> graphs;
  /// For the levels from 0 on, each node's node in the next.
  std::vector<std::vector<Node>> aggregates;

  double bytes() const;
};

Hierarchy coarsen(const Lattice& lattice, const Slabs& slabs, const Poll& poll);

}  // namespace modejump::multigrid
