// The modes of A on a box: products of one mode per axis, whose eigenvalues add.
#pragma once

#include <omp.h>

#include <algorithm>
#include <array>
#include <vector>

#include "solvers/modal/basis/axis_basis.hpp"
#include "solvers/problem/polynomial.hpp"
#include "solvers/problem/threads.hpp"

namespace modejump {

/// Modes side by side along x. Mode i has the eigenvalue shift + eigenvalues[i].
struct ModeRow {
  static constexpr Index longest = 1024;
  using Values = std::array<double, longest>;

  Index offset = 0;  ///< in an array of coefficients
  Point start{};     ///< the slots of the first mode
  Index count = 0;
  const double* eigenvalues = nullptr;
  double shift = 0;

  void evaluate(const Polynomial& polynomial, Values& values) const;
};

/// One number for each slot of each axis, standing for their product over the axes.
struct Separable {
  std::vector<std::vector<double>> factors;

  void evaluate(const ModeRow& row, ModeRow::Values& values) const;
};

class Spectrum {
 public:
  explicit Spectrum(const Grid& grid);
  /// One row of modes with these eigenvalues, which are this process's alone.
  explicit Spectrum(std::span<const double> eigenvalues);

  /// The axis along which ranks share the modes: the second slowest, unless that is layered.
  static int shared_axis(const Grid& grid);

  const Grid& grid() const { return grid_; }
  const AxisBasis& basis(int axis) const { return bases_[axis]; }
  /// The slots that this process owns: all of them, or a range of the shared axis.
  const Box& modes() const { return modes_; }
  /// The sum of the eigenvalues from `first_axis` on.
  double eigenvalue(const Point& slots, int first_axis = 0) const;

  /// Calls `visit(row)` for all of this process's slots, on as many threads as pay.
  template <class Visit>
  void for_each_row(Visit visit) const {
    visit_rows(threads_pay(modes_.size()), visit);
  }

  /// Like `for_each_row`, with a copy of `state` for each thread to update. Returns the copies.
  template <class State, class Visit>
  std::vector<State> gather(const State& state, Visit visit) const {
    struct alignas(128) Private {  // threads that share a cache line crawl
      State state;
    };
    std::vector<Private> copies(omp_get_max_threads(), Private{state});
    // Each thread gets the same rows every time, so that sums repeat to the last digit.
    visit_rows(modes_.size() >= parallel_threshold,
               [&](const ModeRow& row) { visit(copies[omp_get_thread_num()].state, row); });
    std::vector<State> states;
    states.reserve(copies.size());
    for (Private& copy : copies) states.push_back(std::move(copy.state));
    return states;
  }

  /// The sum over this process's modes of `shape` times what `evaluate(row, values)` writes.
  template <class Evaluate>
  double sum(const Separable& shape, Evaluate evaluate) const {
    const auto add_row = [&](long double& total, const ModeRow& row) {
      ModeRow::Values weights;
      ModeRow::Values values;
      shape.evaluate(row, weights);
      evaluate(row, values);
      for (Index i = 0; i < row.count; ++i) total += weights[i] * values[i];
    };
    long double total = 0;
    for (const long double part : gather(0.0L, add_row)) total += part;
    return static_cast<double>(total);
  }

 private:
  template <class Visit>
  void visit_rows(bool threaded, Visit visit) const {
    const Index pieces = (modes_.count[0] + ModeRow::longest - 1) / ModeRow::longest;
    const Index tasks = modes_.rows() * pieces;
    for_each_index(tasks, threaded, [&](Index task) {
      ModeRow::Values eigenvalues;
      visit(row_at(task / pieces, task % pieces * ModeRow::longest, eigenvalues));
    });
  }

  ModeRow row_at(Index row, Index first, ModeRow::Values& buffer) const;

  Grid grid_;
  std::vector<AxisBasis> bases_;
  Box modes_;
};

}  // namespace modejump
