// The connected pieces of a network that are loose: they touch no leak, or leaks so weak that a
// matrix's diagonal would lose them. The level of such a piece is found apart from any solver.
#pragma once

#include <cstdint>
#include <vector>

#include "solvers/linear/lattice.hpp"
#include "solvers/linear/vector.hpp"

namespace modejump {

class Pieces {
 public:
  struct Piece {
    double mass = 0;
    double leak = 0;
    double conductance = 0;  ///< the sum over its links
    Index point = 0;         ///< where it conducts best
  };

  Pieces() = default;
  /// `connected` spares the search. Without `weak_too`, only floating pieces count as loose.
  Pieces(const Lattice& lattice, bool connected, bool weak_too);

  /// Of all pieces, of the loose ones, and of those without any leak.
  Index total() const { return total_; }
  Index count() const { return std::ssize(pieces_); }
  Index floating() const;
  const Piece& operator[](Index piece) const { return pieces_[piece]; }

  /// Calls `visit(point, piece)` for each point of a loose piece.
  template <class Visit>
  void for_each_point(Visit visit) const {
    for (const Run& run : runs_) {
      for (Index i = run.first; i < run.end; ++i) visit(i, run.piece);
    }
  }

  /// For each loose piece, the sum of `term(point)`.
  template <class Term>
  Vector sums(Term term) const {
    std::vector<long double> totals(pieces_.size());
    for (const Run& run : runs_) {
      long double total = 0;
      for (Index i = run.first; i < run.end; ++i) total += term(i);
      totals[run.piece] += total;
    }
    return {totals.begin(), totals.end()};
  }

 private:
  /// Consecutive points of one piece.
  struct Run {
    Index first = 0;
    Index end = 0;
    Index piece = 0;
  };

  Index total_ = 0;
  std::vector<Piece> pieces_;
  std::vector<Run> runs_;
};

}  // namespace modejump
