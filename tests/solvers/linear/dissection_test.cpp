#include "solvers/linear/dissection.hpp"

#include <doctest/doctest.h>

#include <bit>
#include <random>

#include "solvers/linear/cholmod_view.hpp"
#include "solvers/linear/vertex_cut.hpp"
#include "tests/support/grid_matrix.hpp"

namespace modejump::testing {
namespace {

/// The vertices that the first three reach without those in `removed`, as bits.
unsigned reached_without(const Graph& graph, unsigned removed) {
  unsigned reached = 0b111 & ~removed;
  for (Index round = 0; round < graph.size(); ++round) {
    for (Index vertex = 0; vertex < graph.size(); ++vertex) {
      if ((reached >> vertex & 1) == 0) continue;
      for (const Index next : graph.neighbours(vertex)) reached |= 1U << next & ~removed;
    }
  }
  return reached;
}

TEST_CASE("the vertex cut separates, and no smaller set does") {
  constexpr int size = 11;
  std::mt19937 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    std::array<std::array<bool, size>, size> linked{};
    Graph graph;
    for (int i = 0; i < size; ++i) {
      for (int j = i + 1; j < size; ++j) linked[i][j] = linked[j][i] = random() % (j - i + 1) == 0;
      for (int j = 0; j < size; ++j) {
        if (linked[i][j]) graph.ends.push_back(j);
      }
      graph.starts.push_back(std::ssize(graph.ends));
    }
    const auto separates = [&](unsigned set) { return reached_without(graph, set) >> 8 == 0; };
    int least = size;
    for (unsigned set = 0; set < 1U << size; ++set) {
      if (std::popcount(set) < least && separates(set)) least = std::popcount(set);
    }
    const VertexCut cut = minimum_vertex_cut(graph, 3, 3);
    unsigned set = 0;
    for (const Index vertex : cut.vertices) set |= 1U << vertex;
    CHECK(separates(set));
    CHECK(std::ssize(cut.vertices) == least);
    CHECK(cut.before == std::popcount(reached_without(graph, set)));
  }
}

double fill_over_that_of_metis(SparseMatrix matrix) {
  cholmod_common common;
  cholmod_l_start(&common);
  common.nmethods = 1;
  cholmod_sparse view = cholmod_view(matrix);
  std::vector<Index> order(matrix.size());
  cholmod_l_camd(&view, nullptr, 0, dissection_stages(matrix).data(), order.data(), &common);
  const auto fill = [&](int ordering) {
    common.method[0].ordering = ordering;
    cholmod_factor* factor = cholmod_l_analyze_p(&view, order.data(), nullptr, 0, &common);
    REQUIRE(factor != nullptr);
    cholmod_l_free_factor(&factor, &common);
    return common.lnz;
  };
  const double ratio = fill(CHOLMOD_GIVEN) / fill(CHOLMOD_METIS);
  cholmod_l_finish(&common);
  return ratio;
}

TEST_CASE("dissection fills less than METIS on boxes, and about as much on a porous body") {
  CHECK(fill_over_that_of_metis(grid_matrix({24, 24, 24})) < 1);
  CHECK(fill_over_that_of_metis(grid_matrix({50, 40, 6})) < 1);
  CHECK(fill_over_that_of_metis(grid_matrix({36, 36, 36}, in_sponge)) < 1.15);
}

}  // namespace
}  // namespace modejump::testing
