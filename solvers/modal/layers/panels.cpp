#include "solvers/modal/layers/panels.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/problem/wide_vectors.hpp"

namespace modejump {
namespace {

class PanelPlacer {
 public:
  PanelPlacer(const std::vector<LateralMode>& modes, bool both_ends) {
    std::vector<double> sorted(modes.size());
    for (std::size_t i = 0; i < modes.size(); ++i) sorted[i] = modes[i].eigenvalue;
    std::sort(sorted.begin(), sorted.end());
    for (Index i = 0; i < std::ssize(sorted); ++i) {
      if (i > 0 && sorted[i] == sorted[i - 1]) continue;
      values_.push_back(sorted[i]);
      before_.push_back(i);
    }
    before_.push_back(std::ssize(sorted));
    // The margins keep nodes apart where eigenvalues differ by rounding alone.
    floor_ = sorted.front() * (1 - 1e-3);
    ceiling_ = both_ends ? sorted.back() * (1 + 1e-9) : HUGE_VAL;
    cover(0, std::ssize(values_));
  }

  std::vector<Panel> panels;
  std::vector<double> tops;  ///< the highest mu of each

 private:
  /// From the largest Bernstein ellipse around these values that stays between floor and ceiling.
  double nodes_for(Index first, Index end) const {
    if (end - first == 1) return 1;
    const double room = std::min(values_[first] - floor_, ceiling_ - values_[end - 1]);
    const double log_rho = std::acosh(1 + 2 * room / (values_[end - 1] - values_[first]));
    return std::ceil(std::log(1e14) / std::max(log_rho, 1e-3));
  }

  double cost(Index first, Index end) const {
    constexpr double eigenproblem = 400;  // in modes
    return nodes_for(first, end) * (eigenproblem + (before_[end] - before_[first]));
  }

  /// The geometric mean of the distances from the nearer end.
  Index middle_of(Index first, Index end) const {
    const double low = values_[first];
    const double high = values_[end - 1];
    const double middle = low - floor_ <= ceiling_ - high
                              ? floor_ + std::sqrt(low - floor_) * std::sqrt(high - floor_)
                              : ceiling_ - std::sqrt(ceiling_ - low) * std::sqrt(ceiling_ - high);
    const auto begin = values_.begin();
    return std::upper_bound(begin + first + 1, begin + end - 1, middle) - begin;
  }

  void cover(Index first, Index end) {
    const double nodes = nodes_for(first, end);
    if (end - first > 1) {
      const Index middle = middle_of(first, end);
      if (nodes > Panel::most_nodes || nodes >= end - first ||
          cost(first, middle) + cost(middle, end) < cost(first, end)) {
        cover(first, middle);
        return cover(middle, end);
      }
    }
    add(first, end, static_cast<Index>(nodes));
  }

  void add(Index first, Index end, Index nodes) {
    Panel panel{before_[first], before_[end] - before_[first],
                panels.empty() ? 0 : panels.back().first_node + panels.back().size()};
    const double half = (values_[end - 1] - values_[first]) / 2;
    if (half > 0) panel.scale = 1 / half;
    for (Index j = 0; j < nodes; ++j) {
      panel.nodes.push_back(values_[first] + half * (1 - cos_pi(2 * j + 1, 2 * nodes)));
    }
    for (const double node : panel.nodes) {
      double product = 1;
      for (const double other : panel.nodes) {
        if (other != node) product *= (node - other) * panel.scale;
      }
      panel.weights.push_back(1 / product);
    }
    panels.push_back(std::move(panel));
    tops.push_back(values_[end - 1]);
  }

  std::vector<double> values_;  ///< the different ones, rising
  std::vector<Index> before_;   ///< how many modes lie below each
  double floor_ = 0;
  double ceiling_ = 0;
};

WIDE_VECTORS void evaluate_lagrange(const Panel& panel, const double* mu, Index length,
                                    double* out) {
  constexpr Index piece = 64;
  const double scale = panel.scale;
  for (Index first = 0; first < length; first += piece) {
    const Index count = std::min(piece, length - first);
    // The factors of the nodes before each one, and then of those after it.
    for (const bool rising : {true, false}) {
      std::array<double, piece> product;
      product.fill(1);
      for (Index step = 0; step < panel.size(); ++step) {
        const Index j = rising ? step : panel.size() - 1 - step;
        const double node = panel.nodes[j];
        double* row = out + j * length + first;
        if (rising) std::fill_n(row, count, panel.weights[j]);
#pragma omp simd
        for (Index i = 0; i < count; ++i) {
          row[i] *= product[i];
          product[i] *= (mu[first + i] - node) * scale;
        }
      }
    }
  }
}

}  // namespace

void Panel::lagrange(const double* mu, Index length, double* out) const {
  evaluate_lagrange(*this, mu, length, out);
}

std::vector<Panel> place_panels(std::vector<LateralMode>& modes, bool both_ends) {
  if (modes.empty()) return {};
  PanelPlacer placer(modes, both_ends);
  std::vector<Index> next;
  next.reserve(placer.panels.size());
  for (const Panel& panel : placer.panels) next.push_back(panel.first);
  // Within a panel they keep their order, so that neighbours in the array stay together.
  const auto& tops = placer.tops;
  for (const LateralMode mode : std::vector(modes)) {
    const auto panel = std::lower_bound(tops.begin(), tops.end(), mode.eigenvalue) - tops.begin();
    modes[next[panel]++] = mode;
  }
  return std::move(placer.panels);
}

double expected_nodes(const Grid& grid, int stack_axis) {
  const auto modes = static_cast<double>(grid.lines_along(stack_axis));
  const double alone = grid.rank() == 2 ? 46 : 24;
  if (modes <= alone) return modes;
  const double octaves = std::log2(modes / alone) * (grid.rank() == 2 ? 2 : 1);
  return std::min(modes, alone + 18 * octaves + std::sqrt(modes) / 2);
}

}  // namespace modejump
