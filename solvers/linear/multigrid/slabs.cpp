#include "solvers/linear/multigrid/slabs.hpp"

#include <omp.h>

#include <algorithm>
#include <bit>

#include "solvers/linear/multigrid/aggregation.hpp"
#include "solvers/linear/multigrid/tasks.hpp"

namespace modejump::multigrid {

Slabs::Slabs(const Lattice& lattice) : Slabs(lattice.points) {
  const Box& points = lattice.points;
  for (int a = 0; a < points.rank; ++a) {
    const Index stride = points.stride(a);
    const Index layer = counts_[a] * stride;
    for (Index end = layer; end <= lattice.size() && counts_[a] > 1; end += layer) {
      const double* last = lattice.conductances[a].data() + end;
      if (std::any_of(last - stride, last, [](double g) { return g != 0; })) periodic_[a] = true;
    }
  }
}

Slabs::Slabs(const Box& points) {
  std::copy_n(points.count.begin(), points.rank, counts_.begin());
  if (counts_[1] >= 2 * counts_[2]) std::swap(across_, within_);
  // No aggregate spans two slabs, so they are thick, and cut between blocks of points.
  const Index most = std::min({slices() / 16, points.size() / parallel_threshold,
                               std::max<Index>(16, points.size() >> 20)});
  const Index slabs = std::bit_floor<std::size_t>(std::max<Index>(most, 1));
  for (Index slab = 0; slab < slabs; ++slab) bounds_.push_back(slices() * slab / slabs / 4 * 4);
  bounds_.push_back(slices());
  for (Index slab = 0; slab < slabs; ++slab) slabs_of_slices_.resize(bounds_[slab + 1], slab);
}

Slabs::Coordinates Slabs::start(Index slice, Index row) const {
  Coordinates at{};
  at[across_] = slice;
  at[within_] = row;
  return at;
}

void Slabs::sweep(int stages, const RowWork& work) const {
  const Index shares = std::min<Index>(count(), omp_get_max_threads());
  const auto bound = [&](Index share) { return bounds_[count() * share / shares]; };
  const auto work_on = [&](int stage, Index slice, Index first, Index end) {
    for (Index row = std::max<Index>(first, 0); row < std::min(end, counts_[within_]); ++row) {
      work(stage, start(slice, row));
    }
  };
  // The rows in flight should stay in cache, so wide slices are taken in bands.
  const Index rows = counts_[within_];
  constexpr Index band_points = 2048;
  const Index band =
      periodic_[within_] ? rows + stages : std::max<Index>(4, band_points / counts_[0]);
  // Each stage keeps one row behind the one before, and one slice further from a share's ends.
  run_tasks(shares, [&](Index share) {
    for (Index first = 0; first < rows + stages - 1; first += band) {
      for (Index front = bound(share); front < bound(share + 1); ++front) {
        for (int stage = 0; stage < stages && front - 2 * stage >= bound(share); ++stage) {
          work_on(stage, front - stage, first - stage, first - stage + band);
        }
      }
    }
  });
  for (int stage = 1; stage < stages; ++stage) {
    for (const bool low_end : {true, false}) {
      run_tasks(shares, [&](Index share) {
        const Index low = std::min(bound(share) + stage, bound(share + 1));
        const Index first = low_end ? bound(share) : std::max(low, bound(share + 1) - stage);
        const Index end = low_end ? low : bound(share + 1);
        for (Index slice = first; slice < end; ++slice) work_on(stage, slice, 0, rows);
      });
    }
  }
}

void Slabs::copy_graph(const Lattice& lattice, Index slab, GraphPart& part) const {
  part.crossings.clear();
  part.first = first_node(slab);
  const Node size = first_node(slab + 1) - part.first;
  part.leaks.resize(size);
  part.masses.resize(size);
  part.positions.resize(size);
  part.starts.resize(size + 1);
  part.neighbours.resize(std::size_t{3} * size);
  part.conductances.resize(std::size_t{3} * size);

  const Coordinates strides{1, offset({0, 1, 0}), offset({0, 0, 1})};
  const Coordinates steps{1, node({0, 1, 0}), node({0, 0, 1})};
  Coordinates first{};
  Coordinates end = counts_;
  first[across_] = bounds_[slab];
  end[across_] = bounds_[slab + 1];
  Node i = 0;
  std::uint32_t links = 0;
  const auto add_point = [&](const Coordinates& at, Index point) {
    part.leaks[i] = lattice.leaks[point];
    part.masses[i] = lattice.masses[point];
    part.positions[i] = position_of(at[0], at[1], at[2]);
    for (int a = 0; a < lattice.points.rank; ++a) {
      if (counts_[a] == 1) continue;
      const auto cross = [&](Index distance, Index holder) {
        const double conductance = lattice.conductances[a][point + holder * strides[a]];
        const Node other = part.first + i + distance * steps[a];
        if (conductance != 0) part.crossings.push_back({i, other, conductance});
      };
      if (at[a] == first[a]) {
        const Index back = at[a] == 0 ? counts_[a] - 1 : -1;
        cross(back, back);
      }
      if (at[a] + 1 == end[a]) {
        cross(end[a] == counts_[a] ? -at[a] : 1, 0);
      } else {
        part.neighbours[links] = i + steps[a];
        part.conductances[links] = lattice.conductances[a][point];
        links += part.conductances[links] != 0;
      }
    }
    part.starts[++i] = links;
  };
  for (Index slice = first[across_]; slice < end[across_]; ++slice) {
    for (Index row = 0; row < counts_[within_]; ++row) {
      Coordinates at = start(slice, row);
      for (const Index point = offset(at); at[0] < counts_[0]; ++at[0])
        add_point(at, point + at[0]);
    }
  }
}

}  // namespace modejump::multigrid
