#include "tests/support/lattices.hpp"

#include <cmath>
#include <cstdint>
#include <numeric>

namespace modejump::testing {
namespace {

/// Uniform in [0, 1), and unrelated from one cell to the next.
double cell_noise(double x, double y, double z) {
  std::uint64_t bits = 0;
  for (const double coordinate : {x, y, z}) {
    bits = (bits + static_cast<std::uint64_t>(coordinate) + 1) * 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9;
    bits ^= bits >> 32;
  }
  return std::ldexp(bits >> 11, -53);
}

Vector graded_widths(Index count, double size, double ratio) {
  Vector widths(count);
  for (Index i = 0; i < count; ++i) widths[i] = std::pow(ratio, i / std::max(1.0, count - 1.0));
  scale(size / std::accumulate(widths.begin(), widths.end(), 0.0), widths);
  return widths;
}

}  // namespace

Lattice CellBody::lattice() const {
  Lattice made;
  Box& box = made.points;
  box.rank = static_cast<int>(counts.size());
  std::copy(counts.begin(), counts.end(), box.count.begin());
  std::array<Vector, 3> widths;
  for (int a = 0; a < 3; ++a) {
    widths[a] = graded_widths(a < box.rank ? counts[a] : 1, sizes[a], ratios[a]);
  }
  made.masses = Array(box.size());
  made.leaks = Array(box.size(), 0);
  for (int a = 0; a < box.rank; ++a) made.conductances.emplace_back(box.size(), 0);
  const auto for_each_cell = [&](auto visit) {
    Point at{};
    for (Index i = 0; i < box.size(); box.next_row(at)) {
      for (Point cell = at; cell[0] < counts[0]; ++cell[0]) visit(i++, cell);
    }
  };
  Vector k(box.size());
  for_each_cell([&](Index i, const Point& at) {
    const auto centre = [&](int a) { return (at[a] + 0.5) / widths[a].size(); };
    k[i] = conductivity(centre(0), centre(1), centre(2));
    made.masses[i] = k[i] > 0 ? widths[0][at[0]] * widths[1][at[1]] * widths[2][at[2]] : 0;
  });
  for_each_cell([&](Index i, const Point& at) {
    for (int a = 0; a < box.rank && k[i] > 0; ++a) {
      const double area = made.masses[i] / widths[a][at[a]];
      const double half = widths[a][at[a]] / 2 / k[i];
      const Index next = (at[a] + 1) % counts[a];
      const Index j = i + (next - at[a]) * box.stride(a);
      if (k[j] > 0 && (next > 0 || periodic[a])) {
        made.conductances[a][i] = area / (half + widths[a][next] / 2 / k[j]);
      }
      if (a == 0 && !periodic[0]) made.leaks[i] = wall * ((at[0] == 0) + (next == 0)) * area / half;
    }
  });
  return made;
}

Vector CellBody::wall_heat(const Lattice& lattice) {
  Vector heat(lattice.size());
  const Index length = lattice.points.count[0];
  for (Index i = length - 1; i < lattice.size(); i += length) heat[i] = lattice.leaks[i];
  return heat;
}

CellBody blobs(Index cells, double contrast) {
  return {"blobs", {cells, cells, cells}, [=](double x, double y, double z) {
            const double waves =
                std::sin(23 * x + 5 * y) + std::sin(19 * y + 7 * z) + std::sin(29 * z + 3 * x);
            return waves > 0.8 ? contrast : 1;
          }};
}

CellBody porous(Index cells, double share) {
  const double grains = cells / 3.0;
  return {"pores", {cells, cells, cells}, [=](double x, double y, double z) {
            return cell_noise(grains * x, grains * y, grains * z) < share ? 1.0 : 0.0;
          }};
}

std::vector<CellBody> hard_bodies(Index cells) {
  const std::vector<Index> cube(3, cells);
  const auto noise = [=](double x, double y, double z) {
    return cell_noise(cells * x, cells * y, cells * z);
  };
  const auto layers = [=](double, double, double z) {
    return static_cast<Index>(cells * z) % 5 == 2 ? 1e8 : 1;
  };
  const auto barriers = [=](double x, double y, double) {
    return static_cast<Index>(cells * (x + y / 3)) % 7 == 3 ? 1e-8 : 1;
  };
  const auto named = [](const char* name, CellBody body) {
    body.name = name;
    return body;
  };
  CellBody graded = named("graded blobs", blobs(cells, 1e4));
  graded.ratios = {100, 0.01, 1000};
  return {
      named("blobs of 1e8", blobs(cells, 1e8)),
      named("blobs of 1e-8", blobs(cells, 1e-8)),
      {"thin layers", cube, layers},
      {"thin barriers", cube, barriers},
      {.name = "flat cells", .counts = cube, .sizes = {1, 1, 1e-3}},
      {.name = "graded cells", .counts = cube, .ratios = {1e3, 1e3, 1e3}},
      graded,
      porous(cells, 0.45),
      {"pores of one cell", cube,
       [=](double x, double y, double z) { return noise(x, y, z) < 0.45 ? 1.0 : 0.0; }},
      {"cells of 1 or 1e8", cube,
       [=](double x, double y, double z) { return noise(x, y, z) < 0.3 ? 1e8 : 1; }},
      {"cells from 1 to 1e8", cube,
       [=](double x, double y, double z) { return std::pow(1e8, noise(x, y, z)); }},
  };
}

}  // namespace modejump::testing
