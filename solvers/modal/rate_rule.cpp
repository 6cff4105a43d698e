#include "solvers/modal/rate_rule.hpp"

#include <bit>
#include <cmath>
#include <cstdint>

#include "solvers/modal/kernels/kernels.hpp"

namespace modejump {
namespace {

// A panel is half an octave of the distance from the nearer end, so the leading bits of that
// distance name it: a sign for the end, the exponent, and one more. The other bits are the place
// within it.
constexpr int place_bits = 51;
constexpr int panels = 1 << (64 - place_bits);
constexpr int terms = chebyshev_terms;

/// Maps values at the Chebyshev nodes to the coefficients of their series.
double series_weight(int term, int node) {
  static const auto weights = [] {
    std::array<double, terms * terms> table{};
    for (int i = 0; i < terms * terms; ++i) {
      table[i] =
          (i < terms ? 1.0 : 2.0) / terms * cos_pi(i / terms * (2 * (i % terms) + 1), 2 * terms);
    }
    return table;
  }();
  return weights[term * terms + node];
}

}  // namespace

/// Calls `visit(panel, first, count, places)` for each run of modes that share a panel.
template <class Visit>
void RateRule::for_each_run(const ModeRow& row, Visit visit) const {
  ModeRow::Values places;
  std::array<std::uint64_t, ModeRow::longest> panel;
  row.evaluate(problem_->polynomial, places);
  const double lowest = lowest_;
  const double highest = highest_;
  for (Index i = 0; i < row.count; ++i) {
    const double above = places[i] - lowest;
    const double below = highest - places[i];
    const auto bits = std::bit_cast<std::uint64_t>(above <= below ? above : -below);
    panel[i] = bits >> place_bits;
    // With the exponent of 4, the place's bits make a number in [4, 6).
    places[i] = std::bit_cast<double>(bits << (64 - place_bits) >> (64 - place_bits) |
                                      std::bit_cast<std::uint64_t>(4.0)) -
                5;
  }
  for (Index first = 0, end = 0; first < row.count; first = end) {
    while (end < row.count && panel[end] == panel[first]) ++end;
    visit(panel[first], first, end - first, &places[first]);
  }
}

RateRule::RateRule(const SeparableProblem& problem, const Spectrum& spectrum)
    : problem_(&problem), spectrum_(&spectrum) {
  lowest_ = HUGE_VAL;
  highest_ = -HUGE_VAL;
  const auto widen = [&](std::pair<double, double>& range, const ModeRow& row) {
    ModeRow::Values symbols;
    row.evaluate(problem.polynomial, symbols);
    double low = range.first;
    double high = range.second;
#pragma omp simd reduction(min : low) reduction(max : high)
    for (Index i = 0; i < row.count; ++i) {
      low = low < symbols[i] ? low : symbols[i];
      high = high > symbols[i] ? high : symbols[i];
    }
    range = {low, high};
  };
  for (const auto& [low, high] : spectrum.gather(std::pair{lowest_, highest_}, widen)) {
    lowest_ = std::min(lowest_, low);
    highest_ = std::max(highest_, high);
  }

  // Where modes outgrow an implicit step, g has a pole among them and no polynomial fits.
  const Clock& clock = *problem.clock;
  const bool pole =
      clock.has_levels() && 1 + clock.theta(0) * clock.dt * lowest_ / problem.capacity <= 0;
  if (!pole && spectrum.modes().size() > 512) {
    place_nodes();
    return;
  }
  symbols_.resize(spectrum.modes().size());
  spectrum.for_each_row([&](const ModeRow& row) {
    ModeRow::Values symbols;
    row.evaluate(problem.polynomial, symbols);
    std::copy_n(symbols.begin(), row.count, &symbols_[row.offset]);
  });
}

void RateRule::place_nodes() {
  const auto mark = [&](std::vector<char>& used, const ModeRow& row) {
    for_each_run(row, [&](std::uint64_t panel, Index, Index, const double*) { used[panel] = 1; });
  };
  const auto marks = spectrum_->gather(std::vector<char>(panels), mark);
  first_node_.assign(panels, -1);
  for (std::uint64_t panel = 0; panel < panels; ++panel) {
    if (std::none_of(marks.begin(), marks.end(), [&](auto& used) { return used[panel] != 0; }))
      continue;
    first_node_[panel] = static_cast<int>(symbols_.size());
    const auto near = std::bit_cast<double>(panel << place_bits);
    const auto far = std::bit_cast<double>((panel + 1) << place_bits);
    const double end = panel < panels / 2 ? lowest_ : highest_;
    for (int node = 0; node < terms; ++node) {
      symbols_.push_back(end + (near + (far - near) * (1 + cos_pi(2 * node + 1, 2 * terms)) / 2));
    }
  }
}

std::vector<double> RateRule::rates() const {
  std::vector<double> rates = symbols_;
  for (double& rate : rates) rate /= problem_->capacity;
  return rates;
}

std::vector<double> RateRule::project(const double* coefficients, const Separable& shape) const {
  const auto weigh = [&](const ModeRow& row, ModeRow::Values& weights) {
    shape.evaluate(row, weights);
    for (Index i = 0; i < row.count; ++i) weights[i] *= coefficients[row.offset + i];
  };
  std::vector<double> result(symbols_.size());
  if (first_node_.empty()) {
    spectrum_->for_each_row([&](const ModeRow& row) {
      ModeRow::Values weights;
      weigh(row, weights);
      std::copy_n(weights.begin(), row.count, &result[row.offset]);
    });
    return result;
  }

  const auto accumulate = [&](std::vector<double>& moments, const ModeRow& row) {
    ModeRow::Values weights;
    weigh(row, weights);
    for_each_run(row, [&](std::uint64_t panel, Index first, Index count, const double* places) {
      kernels().add_moments(places, &weights[first], count, &moments[first_node_[panel]]);
    });
  };
  for (const std::vector<double>& moments : spectrum_->gather(result, accumulate)) {
    for (int i = 0; i < std::ssize(result); ++i) {
      for (int term = 0; term < terms; ++term) {
        result[i] += series_weight(term, i % terms) * moments[i - i % terms + term];
      }
    }
  }
  return result;
}

void RateRule::add_product(std::span<const double> at_nodes, double scale,
                           const double* coefficients, double* out) const {
  if (first_node_.empty()) {
    for (Index i = 0; i < std::ssize(at_nodes); ++i)
      out[i] += scale * at_nodes[i] * coefficients[i];
    return;
  }
  std::vector<double> series(symbols_.size());
  for (int i = 0; i < std::ssize(series); ++i) {
    for (int node = 0; node < terms; ++node) {
      series[i] += scale * series_weight(i % terms, node) * at_nodes[i - i % terms + node];
    }
  }
  spectrum_->for_each_row([&](const ModeRow& row) {
    for_each_run(row, [&](std::uint64_t panel, Index first, Index count, const double* places) {
      const Index at = row.offset + first;
      kernels().add_series(places, coefficients + at, count, &series[first_node_[panel]], out + at);
    });
  });
}

}  // namespace modejump
