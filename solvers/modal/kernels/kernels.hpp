// The inner loops. They are compiled once for each instruction set, and the widest that the
// processor runs is chosen at start-up. None allocates, throws or starts threads.
#pragma once

#include <array>
#include <vector>

#include "solvers/modal/transform/line_plan.hpp"
#include "solvers/problem/clock.hpp"

namespace modejump {

/// Takes a mode's coefficients to one instant: g^n initial + (1 - g^n) forcing / P(eigenvalue).
struct Evolution {
  const double* polynomial = nullptr;  ///< from the constant term up
  int degree = 0;
  bool steady = false;  ///< forcing / P, and 0 where P is 0
  Scheme scheme = Scheme::exact;
  double step = 0;     ///< dt / m
  double elapsed = 0;  ///< (t - start) / m
  Level damped_steps = 0;
  Level steps = 0;  ///< after the damped ones
  /// With z = dt P / m, log g^n = z (series[0] + series[1] z + ...) to rounding, for every mode.
  /// There are no terms if some z is too large for that.
  std::array<double, 8> log_series{};
  int log_terms = 0;
};

/// Modes that lie side by side. Mode i has the eigenvalue shift + eigenvalues[i].
struct ModeRun {
  const double* eigenvalues = nullptr;
  double shift = 0;
  const double* initial = nullptr;  ///< null for zero
  const double* forcing = nullptr;  ///< null for zero
  Index count = 0;

  /// The same eigenvalues, with the coefficients that lie `offset` further on.
  ModeRun at(Index offset) const {
    return {eigenvalues, shift, initial != nullptr ? initial + offset : nullptr,
            forcing != nullptr ? forcing + offset : nullptr, count};
  }
};

/// Up to `Kernels::lines` lines. Element i of line l is at i along + l across; one stride is 1.
struct Lines {
  double* data = nullptr;
  Index along = 1;
  Index across = 1;
  Index count = 0;
};

/// out = addend + left right. All but `left` are stored by rows; addend may be out, or null.
struct Product {
  Index rows = 0;
  Index depth = 0;
  Index columns = 0;
  const double* left = nullptr;
  Index left_row_stride = 0;
  Index left_column_stride = 1;
  const double* right = nullptr;
  Index right_stride = 0;
  const double* addend = nullptr;
  double* out = nullptr;
  Index out_stride = 0;  ///< of the addend too
};

constexpr int chebyshev_terms = 16;

struct Kernels {
  const char* name;
  /// Lines transformed at once. A block's element is this many doubles, aligned to 64 bytes.
  Index lines;

  /// Transforms the lines in place. `block` holds block_size + work_size elements.
  void (*transform)(const LinePlan& plan, const Lines& lines, double* block);
  /// The same for lines side by side whose input is made on the way in: element i is `modes`,
  /// evolved, with its coefficients moved on by i along and shifts[i] added to its eigenvalues.
  void (*evolve_and_transform)(const Evolution& evolution, const ModeRun& modes,
                               const double* shifts, const LinePlan& plan, const Lines& lines,
                               double* block);
  void (*evolve)(const Evolution& evolution, const ModeRun& modes, double* out);
  /// For a plan that needs no workspace. An element holds real parts, then imaginary ones.
  void (*fft)(const FftPlan& plan, double* block);
  void (*multiply)(const Product& product);
  /// moments[j] += sum over i of weights[i] T_j(x[i])
  void (*add_moments)(const double* x, const double* weights, Index count, double* moments);
  /// out[i] += weights[i] sum over j of series[j] T_j(x[i])
  void (*add_series)(const double* x, const double* weights, Index count, const double* series,
                     double* out);
};

/// Those that this processor runs, the widest last.
std::vector<const Kernels*> available_kernels();
const Kernels& kernels();
/// For tests and benchmarks, while no transform exists.
void use_kernels(const Kernels& chosen);

}  // namespace modejump
