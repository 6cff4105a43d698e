#include "solvers/linear/dissection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/linear/vertex_cut.hpp"

namespace modejump {
namespace {

/// The rows of a connected piece in the order of their distance from one of them.
struct LevelStructure {
  std::vector<Index> rows;
  std::vector<Index> starts;  ///< of each level in `rows`, and the end of the last

  Index level_at(double fraction) const {
    const auto place = static_cast<Index>(fraction * rows.size());
    return std::upper_bound(starts.begin(), starts.end(), place) - starts.begin() - 1;
  }
};

struct Separator {
  std::vector<Index> rows;
  double cost = HUGE_VAL;

  /// Keeps the candidate if it is smaller for the sides that it leaves.
  void offer(std::span<const Index> candidate, double before, double all) {
    const double offered = candidate.size() / (before * (all - before - candidate.size()));
    if (offered < cost) *this = {{candidate.begin(), candidate.end()}, offered};
  }
};

class Dissection {
 public:
  Dissection(const SparseMatrix& matrix, const Poll& poll)
      : matrix_(matrix),
        poll_(poll ? poll : [] {}),
        depths_(matrix.size(), 0),
        places_(matrix.size(), unseen) {
    std::vector<Index> all(matrix.size());
    std::iota(all.begin(), all.end(), 0);
    dissect(all, 1, true);
  }

  std::vector<Index> stages() && {
    const Index deepest = *std::max_element(depths_.begin(), depths_.end());
    for (Index& depth : depths_) depth = depth == 0 ? 0 : deepest + 1 - depth;
    return std::move(depths_);
  }

 private:
  static constexpr Index largest_leaf = 64;
  static constexpr Index unseen = -1;
  static constexpr Index removed = -2;

  std::span<const Index> neighbours(Index row) const {
    const Index first = matrix_.starts[row];
    return std::span(matrix_.columns).subspan(first, matrix_.starts[row + 1] - first);
  }

  void mark(std::span<const Index> rows, Index place) {
    for (const Index row : rows) places_[row] = place;
  }

  /// Breadth first, through unseen rows.
  LevelStructure search(Index root) {
    LevelStructure levels{{root}, {0}};
    auto& [rows, starts] = levels;
    places_[root] = 0;
    while (starts.back() < std::ssize(rows)) {
      const Index first = starts.back();
      starts.push_back(std::ssize(rows));
      for (Index i = first; i < starts.back(); ++i) {
        for (const Index next : neighbours(rows[i])) {
          if (places_[next] != unseen) continue;
          places_[next] = std::ssize(rows);
          rows.push_back(next);
        }
      }
    }
    return levels;
  }

  /// Each level, less the rows that touch no later one.
  void offer_levels(const LevelStructure& levels, Separator& best) const {
    std::vector<Index> candidate;
    for (std::size_t level = 1; level + 2 < levels.starts.size(); ++level) {
      const Index end = levels.starts[level + 1];
      candidate.clear();
      for (Index i = levels.starts[level]; i < end; ++i) {
        const auto around = neighbours(levels.rows[i]);
        if (std::any_of(around.begin(), around.end(), [&](Index j) { return places_[j] >= end; })) {
          candidate.push_back(levels.rows[i]);
        }
      }
      best.offer(candidate, end - std::ssize(candidate), levels.rows.size());
    }
  }

  /// The narrowest place among the middle levels, which a porous body has away from any level.
  void offer_minimum_cut(const LevelStructure& levels, Separator& best) const {
    const auto& [rows, starts] = levels;
    const Index low = levels.level_at(0.25);
    const Index high = levels.level_at(0.75);
    const Index first = starts[low];
    const Index end = starts[high + 1];
    Graph band;
    for (Index i = first; i < end; ++i) {
      for (const Index row : neighbours(rows[i])) {
        const Index j = places_[row];
        if (j >= first && j < end && j != i) band.ends.push_back(j - first);
      }
      band.starts.push_back(std::ssize(band.ends));
    }
    auto [cut, before] =
        minimum_vertex_cut(band, starts[low + 1] - first, end - starts[high], poll_);
    for (Index& vertex : cut) vertex = rows[first + vertex];
    best.offer(cut, first + before, rows.size());
  }

  /// Searches from both ends of the piece. Minimum cuts cost more than all the rest, so they are
  /// tried only for as long as they pay.
  Separator separate(const std::vector<Index>& piece, bool& has_necks) {
    Separator best;
    Index root = piece.back();
    for (int attempt = 0; attempt < 2; ++attempt) {
      mark(piece, unseen);
      const LevelStructure levels = search(root);
      offer_levels(levels, best);
      if (has_necks && std::ssize(piece) > 6 * largest_leaf) {
        const double level_cost = best.cost;
        offer_minimum_cut(levels, best);
        has_necks = attempt > 0 || best.cost < 0.97 * level_cost;
      }
      root = levels.rows.back();
    }
    return best;
  }

  /// Separates each connected piece of the rows that are unseen, and then its parts.
  void dissect(const std::vector<Index>& rows, Index depth, bool cut_paid) {
    for (const Index row : rows) {
      if (places_[row] != unseen) continue;
      const std::vector<Index> piece = search(row).rows;
      if (std::ssize(piece) <= largest_leaf) continue;
      poll_();
      bool has_necks = cut_paid || depth == 2;
      const Separator separator = separate(piece, has_necks);
      if (separator.rows.empty()) continue;
      mark(piece, unseen);
      mark(separator.rows, removed);
      for (const Index cut : separator.rows) depths_[cut] = depth;
      dissect(piece, depth + 1, has_necks);
    }
  }

  const SparseMatrix& matrix_;
  Poll poll_;
  std::vector<Index> depths_;  ///< of each row's separator, from 1; 0 for the rows in none
  std::vector<Index> places_;  ///< of each row in the latest search
};

}  // namespace

std::vector<Index> dissection_stages(const SparseMatrix& matrix, const Poll& poll) {
  return Dissection(matrix, poll).stages();
}

}  // namespace modejump
