#include "solvers/discrete/pieces.hpp"

#include <algorithm>
#include <numeric>

namespace modejump {
namespace {

/// For each point the first point of its piece, by union and find.
std::vector<Index> first_points(const Lattice& lattice) {
  std::vector<Index> parents(lattice.size());
  std::iota(parents.begin(), parents.end(), Index{0});
  const auto root = [&](Index i) {
    while (parents[i] != i) i = parents[i] = parents[parents[i]];
    return i;
  };
  lattice.for_each_link([&](Index i, Index j, double) {
    i = root(i);
    j = root(j);
    parents[std::max(i, j)] = std::min(i, j);
  });
  for (Index& parent : parents) parent = parents[parent];
  return parents;
}

}  // namespace

Pieces::Pieces(const Lattice& lattice, bool connected, bool weak_too) {
  // A point's label is first that of its piece's first point, and then the number of the piece.
  std::vector<Index> labels = connected ? std::vector<Index>{} : first_points(lattice);
  const auto piece_of = [&](Index i) { return connected ? 0 : labels[i]; };
  std::vector<Piece> all(connected ? 1 : 0);
  Vector strongest(all.size(), -1);
  for (Index i = 0; i < lattice.size(); ++i) {
    if (lattice.masses[i] == 0) continue;
    if (!connected && labels[i] == i) {
      labels[i] = std::ssize(all);
      all.emplace_back();
      strongest.push_back(-1);
    } else if (!connected) {
      labels[i] = labels[labels[i]];
    }
    double conductance = 0;
    for (const Array& links : lattice.conductances) conductance += links[i];
    Piece& piece = all[piece_of(i)];
    piece.mass += lattice.masses[i];
    piece.leak += lattice.leaks[i];
    piece.conductance += conductance;
    if (conductance <= strongest[piece_of(i)]) continue;
    strongest[piece_of(i)] = conductance;
    piece.point = i;
  }

  constexpr double weak = 1e-9;
  total_ = std::ssize(all);
  std::vector<Index> numbers;
  for (const Piece& piece : all) {
    const bool loose = piece.leak <= (weak_too ? weak * piece.conductance : 0);
    numbers.push_back(loose ? count() : -1);
    if (loose) pieces_.push_back(piece);
  }
  for (Index i = 0; i < lattice.size() && count() > 0; ++i) {
    const Index piece = lattice.masses[i] == 0 ? -1 : numbers[piece_of(i)];
    if (piece < 0) continue;
    if (runs_.empty() || runs_.back().end != i || runs_.back().piece != piece) {
      runs_.push_back({i, i, piece});
    }
    ++runs_.back().end;
  }
  const Vector masses = sums([&](Index i) { return lattice.masses[i]; });
  const Vector leaks = sums([&](Index i) { return lattice.leaks[i]; });
  for (Index p = 0; p < count(); ++p) {
    pieces_[p].mass = masses[p];
    pieces_[p].leak = leaks[p];
  }
}

Index Pieces::floating() const {
  return std::count_if(pieces_.begin(), pieces_.end(),
                       [](const Piece& piece) { return piece.leak == 0; });
}

}  // namespace modejump
