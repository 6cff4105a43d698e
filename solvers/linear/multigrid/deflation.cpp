#include "solvers/linear/multigrid/deflation.hpp"

namespace modejump::multigrid {
namespace {

constexpr Node not_floating = -1;
constexpr Index runs_for_threads = 256;

/// The piece of each node of level 1. A node that has no aggregate and no leak is a whole piece.
std::vector<Node> number_pieces(const Hierarchy& hierarchy, Node& count) {
  std::vector<Node> coarser;
  for (auto level = hierarchy.graphs.size(); level >= 1; --level) {
    const std::vector<Node>& aggregates = hierarchy.aggregates[level];
    std::vector<Node> pieces(aggregates.size(), not_floating);
    for (const GraphPart& part : hierarchy.graphs[level - 1]) {
      for (Node i = part.first; i < part.first + part.size(); ++i) {
        if (aggregates[i] != no_aggregate) {
          pieces[i] = coarser[aggregates[i]];
        } else if (part.leaks[i - part.first] == 0) {
          pieces[i] = count++;
        }
      }
    }
    coarser = std::move(pieces);
  }
  return coarser;
}

}  // namespace

template <class Term>
Vector Deflation::sums(Term term) {
#pragma omp parallel for if (std::ssize(runs_) >= runs_for_threads)
  for (Run& run : runs_) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index i = run.first; i < run.end; ++i) sum += term(i);
    run.sum = sum;
  }
  std::vector<long double> totals(masses_.size());
  for (const Run& run : runs_) totals[run.piece] += run.sum;
  return {totals.begin(), totals.end()};
}

template <class Change>
void Deflation::spread(const Vector& sums, Change change) const {
#pragma omp parallel for if (std::ssize(runs_) >= runs_for_threads)
  for (const Run& run : runs_) {
    const double mean = sums[run.piece] / masses_[run.piece];
    for (Index i = run.first; i < run.end; ++i) change(i, mean);
  }
}

Deflation::Deflation(const Lattice& lattice, const Slabs& slabs, const Hierarchy& hierarchy)
    : lattice_(lattice) {
  Node count = 0;
  const std::vector<Node> pieces = number_pieces(hierarchy, count);
  std::vector<std::vector<Run>> by_slice(slabs.slices());
  constexpr Node lone = -2;
  slabs.sweep(1, [&](int, const Slabs::Coordinates& start) {
    std::vector<Run>& runs = by_slice[slabs.slice(start)];
    const Node* aggregates = &hierarchy.aggregates[0][slabs.node(start)];
    const auto first = static_cast<Node>(slabs.offset(start));
    Node last_piece = not_floating;
    for (Node i = first; i < first + slabs.counts()[0]; ++i) {
      Node piece = not_floating;
      if (aggregates[i - first] != no_aggregate) {
        piece = pieces[aggregates[i - first]];
      } else if (lattice.masses[i] > 0 && lattice.leaks[i] == 0) {
        piece = lone;
      }
      if (piece != not_floating) {
        if (piece == lone || piece != last_piece) runs.push_back({i, i, piece});
        ++runs.back().end;
      }
      last_piece = piece;
    }
  });
  for (const auto& runs : by_slice) runs_.insert(runs_.end(), runs.begin(), runs.end());
  for (Run& run : runs_) run.piece = run.piece == lone ? count++ : run.piece;
  masses_.resize(count);
  masses_ = sums([&](Index i) { return lattice.masses[i]; });
}

void Deflation::balance(std::span<double> residual) {
  spread(sums([&](Index i) { return residual[i]; }),
         [&](Index i, double mean) { residual[i] -= mean * lattice_.masses[i]; });
}

void Deflation::remove_means(std::span<double> x) {
  spread(sums([&](Index i) { return lattice_.masses[i] * x[i]; }),
         [&](Index i, double mean) { x[i] -= mean; });
}

void Deflation::remove_means(double shift, FlexibleCg& cg, InnerProducts& products) {
  const Vector heats = sums([&](Index i) { return lattice_.masses[i] * cg.correction[i]; });
  spread(heats, [&](Index i, double mean) {
    cg.correction[i] -= mean;
    cg.image[i] -= shift * mean * lattice_.masses[i];
  });
  for (std::size_t p = 0; p < heats.size(); ++p) {
    products.curvature -= shift * heats[p] * (heats[p] / masses_[p]);
  }
}

}  // namespace modejump::multigrid
