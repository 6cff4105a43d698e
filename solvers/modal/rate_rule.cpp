#include "solvers/modal/rate_rule.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <utility>

#include "solvers/modal/kernels/kernels.hpp"

namespace modejump {
namespace {

// A panel is half an octave of the distance from the nearer end, so the leading bits of that
// distance name it: a sign for the end, the exponent, and one more. The other bits are the place
// within it.
constexpr int place_bits = 51;
constexpr int panels = 1 << (64 - place_bits);
constexpr int terms = chebyshev_terms;

/// At [term * terms + node]: maps values at the Chebyshev nodes to the coefficients of their
/// series.
const std::array<double, terms * terms>& series_weights() {
  static const auto weights = [] {
    std::array<double, terms * terms> table{};
    for (int i = 0; i < terms * terms; ++i) {
      table[i] =
          (i < terms ? 1.0 : 2.0) / terms * cos_pi(i / terms * (2 * (i % terms) + 1), 2 * terms);
    }
    return table;
  }();
  return weights;
}

/// From this many arrays on, their moments are one matrix product.
constexpr Index many_arrays = 4;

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

  const Clock& clock = *problem.clock;
  if (clock.scheme == Scheme::backward_euler || clock.scheme == Scheme::exact) highest_ = HUGE_VAL;

  // Where modes outgrow an implicit step, g has a pole among them and no polynomial fits.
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

void RateRule::add_moments(const ModeRow& row, std::span<const double* const> arrays,
                           const Separable& shape, double* moments, double* work) const {
  const Index many = std::ssize(arrays);
  ModeRow::Values weights;
  shape.evaluate(row, weights);
  double* table = work;  // the weights times the polynomials, by mode
  double* rows = work + terms * row.count;
  for (Index k = 0; k < many; ++k) {
    const double* own = arrays[k] + row.offset;
    if (many >= many_arrays) {
      std::copy_n(own, row.count, rows + k * row.count);
    } else {
      for (Index i = 0; i < row.count; ++i) rows[k * row.count + i] = weights[i] * own[i];
    }
  }
  for_each_run(row, [&](std::uint64_t panel, Index first, Index count, const double* places) {
    double* sums = moments + first_node_[panel] * many;
    if (many < many_arrays) {
      for (Index k = 0; k < many; ++k)
        kernels().add_moments(places, rows + k * row.count + first, count, sums + k * terms);
      return;
    }
    for (Index i = 0; i < count; ++i) {
      double current = weights[first + i];
      double previous = current * places[i];
#pragma GCC unroll 16
      for (int j = 0; j < terms; ++j) {
        table[i * terms + j] = current;
        previous = std::exchange(current, 2 * places[i] * current - previous);
      }
    }
    kernels().multiply(
        {many, count, terms, rows + first, row.count, 1, table, terms, sums, sums, terms});
  });
}

std::vector<std::vector<double>> RateRule::project(std::span<const double* const> arrays,
                                                   const Separable& shape) const {
  const Index many = std::ssize(arrays);
  const Index nodes = std::ssize(symbols_);
  std::vector<std::vector<double>> results(many, std::vector<double>(nodes));
  if (first_node_.empty()) {
    spectrum_->for_each_row([&](const ModeRow& row) {
      ModeRow::Values weights;
      shape.evaluate(row, weights);
      for (Index k = 0; k < many; ++k) {
        for (Index i = 0; i < row.count; ++i)
          results[k][row.offset + i] = weights[i] * arrays[k][row.offset + i];
      }
    });
    return results;
  }

  const auto accumulate = [&](std::vector<double>& own, const ModeRow& row) {
    add_moments(row, arrays, shape, own.data(), &own[many * nodes]);
  };
  const Index longest = std::min(ModeRow::longest, spectrum_->modes().count[0]);
  const std::vector<double> zeros(many * nodes + (terms + many) * longest);
  for (const std::vector<double>& moments : spectrum_->gather(zeros, accumulate)) {
    for (Index k = 0; k < many; ++k) {
      kernels().multiply({nodes / terms, terms, terms, &moments[k * terms], many * terms, 1,
                          series_weights().data(), terms, results[k].data(), results[k].data(),
                          terms});
    }
  }
  return results;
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
      series[i] +=
          scale * series_weights()[i % terms * terms + node] * at_nodes[i - i % terms + node];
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
