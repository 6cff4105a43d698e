#include "solvers/linear/multigrid/multigrid.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "solvers/linear/multigrid/cycle.hpp"
#include "solvers/linear/multigrid/deflation.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

constexpr double full_accuracy = 1e-13;
constexpr double infinite = std::numeric_limits<double>::infinity();

/// Estimates the error from the steps, which shrink as it does. A residual would not do: at a high
/// contrast it says nothing about the poor conductor.
class StepHistory {
 public:
  void add(double step) {
    // One step can be short by chance.
    const double expected = steps_.size() > 1 ? rate_ * steps_.back() : 0;
    steps_.push_back(step);
    if (const auto span = std::min<std::size_t>(4, steps_.size() - 1); span > 0) {
      rate_ = std::min(0.95, std::pow(step / steps_[steps_.size() - 1 - span], 1.0 / span));
    }
    error_ = std::max(step, expected / 2) * std::max(1.0, 2 * rate_ / (1 - rate_));
  }
  /// By how much a step has shrunk of late.
  double rate() const { return rate_; }
  /// Twice the sum of the steps to come, and no less than the last one.
  double error() const { return error_; }

 private:
  Vector steps_;
  double rate_ = 0.5;
  double error_ = infinite;
};

/// A power of two near the largest magnitude, 0 if that is next to nothing, or infinite.
double unit_of(std::span<const double> values) {
  constexpr Index piece = 1 << 14;
  const Index size = std::ssize(values);
  double largest = 0;
#pragma omp parallel for reduction(max : largest) if (size > piece)
  for (Index first = 0; first < size; first += piece) {
    const auto share = values.subspan(first, std::min(piece, size - first));
    largest = std::max(largest, largest_magnitude(share));
  }
  if (largest < std::numeric_limits<double>::min()) return 0;
  return std::isinf(largest) ? largest : std::ldexp(1.0, std::ilogb(largest));
}

[[noreturn]] void throw_unconverged(int iterations, double error) {
  throw RunError(fmt::format(
      "multigrid did not converge: its error is {:.1e} after {} iterations; narrow the range of "
      "the conductivities and cell widths, or use the stepped method with Cholesky",
      error, iterations));
}

const Lattice& require_countable(const Lattice& lattice) {
  if (lattice.size() < std::numeric_limits<multigrid::Node>::max()) return lattice;
  throw RunError(fmt::format("multigrid takes fewer than 2^31 points, not {}; use fewer cells",
                             lattice.size()));
}

}  // namespace

class Multigrid::Iteration {
 public:
  Iteration(const Lattice& lattice, const Poll& poll)
      : lattice_(require_countable(lattice)),
        slabs_(lattice),
        hierarchy_(multigrid::coarsen(lattice, slabs_, poll)),
        deflation_(lattice, slabs_, hierarchy_),
        cycle_(lattice, slabs_, hierarchy_),
        cg_(lattice.size()) {}

  struct System {
    double shift = 0;
    std::optional<double> divisor;  ///< if given, the right side is M `values` over this
    std::span<const double> values;
    double unit = 1;
  };

  /// Returns the estimated error, relative to the largest |x|.
  double solve(System system, std::span<double> x, double goal, const Poll& poll) {
#pragma omp parallel for if (lattice_.size() >= parallel_threshold)
    for (Index i = 0; i < lattice_.size(); ++i) cg_.residual[i] = right_side(system, i);
    // Work near 1, so that squares neither overflow nor underflow.
    system.unit = unit_of(cg_.residual);
    if (system.unit == 0 || std::isinf(system.unit)) {
      fill(x, system.unit);
      return 0;
    }
    cycle_.set_shift(system.shift);
    start(system, x);
    const double error = iterate(system, x, goal, poll);
    deflation_.remove_means(x);
    return error;
  }

  Index count() const { return count_; }
  double bytes() const {
    return hierarchy_.bytes() + deflation_.bytes() + cycle_.bytes() + cg_.bytes();
  }

 private:
  double right_side(const System& system, Index i) const {
    return system.divisor ? lattice_.masses[i] / *system.divisor * system.values[i]
                          : system.values[i];
  }

  static void divide(std::span<const double> values, double unit, Array& quotients) {
    const double factor = 1 / unit;
#pragma omp parallel for if (quotients.size() >= parallel_threshold)
    for (Index i = 0; i < quotients.size(); ++i) quotients[i] = factor * values[i];
  }

  /// Takes the best multiple of the guess: a decaying solution changes size sooner than shape.
  void start(const System& system, std::span<double> x) {
    cg_.restart();
    divide(cg_.residual, system.unit, cg_.residual);
    deflation_.balance(cg_.residual);
    const double unit = unit_of(x);
    if (unit == 0) return;
    divide(x, unit, cg_.correction);
    deflation_.remove_means(cg_.correction);
    lattice_.multiply(system.shift, cg_.correction, cg_.image);
    cg_.step_along_guess(x, system.unit);
  }

  void renew_residual(const System& system, std::span<const double> x) {
    lattice_.multiply(system.shift, x, cg_.image);
    const double factor = 1 / system.unit;
#pragma omp parallel for if (lattice_.size() >= parallel_threshold)
    for (Index i = 0; i < lattice_.size(); ++i) {
      cg_.residual[i] = factor * (right_side(system, i) - cg_.image[i]);
    }
    deflation_.balance(cg_.residual);
    cg_.residual_changed();
  }

  double iterate(const System& system, std::span<double> x, double goal, const Poll& poll) {
    constexpr int limit = 500;
    // The residual's recurrence drifts by the rounding of its large steps, so it is renewed once
    // those are over. Any later, the rounding of x in a good conductor would drown it.
    const double small = std::max(goal, 1e-8);
    double largest = 0;  // of the steps since then
    StepHistory history;
    for (int iteration = 1;; ++iteration) {
      if (poll) poll();
      ++count_;
      deflation_.balance(cg_.residual);
      multigrid::InnerProducts products = cycle_.precondition(cg_);
      if (!(products.curvature >= 0 && products.curvature < infinite))
        throw_unconverged(iteration, infinite);
      deflation_.remove_means(system.shift, cg_, products);
      // A whole correction leaves the red points no residual, which the smoother counts on for
      // speed.
      const auto [change, size] =
          iteration == 1 ? cg_.whole_step(x, system.unit) : cg_.step(products, x, system.unit);
      if (change == 0 || std::isinf(size)) return 0;  // an overflow is the caller's to report
      const double step = change / size;
      history.add(step);
      largest = std::max(largest, step);
      const bool drifted = largest > 100 * small;
      if (history.error() <= goal && !drifted) return history.error();
      if (iteration == limit) throw_unconverged(iteration, history.error());

      if (drifted && history.error() * history.rate() <= small) {
        renew_residual(system, x);
        largest = 0;
      }
    }
  }

  const Lattice& lattice_;
  multigrid::Slabs slabs_;
  multigrid::Hierarchy hierarchy_;
  multigrid::Deflation deflation_;
  multigrid::KCycle cycle_;
  multigrid::FlexibleCg cg_;
  Index count_ = 0;
};

class Multigrid::Shifted : public LinearSolver {
 public:
  Shifted(std::shared_ptr<Iteration> iteration, double shift, std::optional<double> divisor,
          Poll poll)
      : iteration_(std::move(iteration)),
        shift_(shift),
        divisor_(divisor),
        poll_(std::move(poll)) {}

  void solve(std::span<const double> right, std::span<double> x) override {
    approximate(right, x, full_accuracy);
  }
  void approximate(std::span<const double> right, std::span<double> x, double accuracy) override {
    error_ =
        iteration_->solve({shift_, divisor_, right}, x, std::max(accuracy, full_accuracy), poll_);
  }
  std::string name() const override { return "multigrid"; }
  bool measures_error() const override { return true; }
  std::optional<double> error() const override { return error_; }

 private:
  std::shared_ptr<Iteration> iteration_;
  double shift_;
  std::optional<double> divisor_;
  Poll poll_;
  std::optional<double> error_;
};

Multigrid::Multigrid(const Lattice& lattice, const Poll& poll)
    : iteration_(std::make_shared<Iteration>(lattice, poll)) {}

std::unique_ptr<LinearSolver> Multigrid::solver(double shift, Poll poll,
                                                std::optional<double> divisor) const {
  return std::make_unique<Shifted>(iteration_, shift, divisor, std::move(poll));
}

Index Multigrid::iterations() const { return iteration_->count(); }

double Multigrid::bytes() const { return iteration_->bytes(); }

double Multigrid::bytes(const Box& points, bool shifted) {
  // In fields. The coarse levels take from 1 in pores to 5 on flat cells.
  constexpr double hierarchy = 3.5;
  const double solving = shifted ? 6 : 5;
  const double busy_slabs =
      std::min(1.0, 1.0 * omp_get_max_threads() / multigrid::Slabs(points).count());
  const double coarsening = 18 * busy_slabs;
  constexpr double part_used_pages = 8 << 20;
  return sizeof(double) * (hierarchy + std::max(solving, coarsening)) * points.size() +
         part_used_pages;
}

}  // namespace modejump
