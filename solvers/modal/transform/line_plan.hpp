// How to transform one line of the grid, as data, so that one kernel serves every kind of wall.
//
// The kernel gathers the line into a block through the input ports, runs the circuit on the block
// in place, and scatters it through the output ports. Every step is linear over the complex
// numbers, so the real and imaginary parts carry two lines at once. Run backwards, with each step
// transposed, the same circuit gives the transposed sum.
#pragma once

#include <memory>
#include <vector>

#include "solvers/modal/basis/trig_sum.hpp"
#include "solvers/modal/transform/fft_plan.hpp"
#include "solvers/modal/transform/sparse_step.hpp"

namespace modejump {

/// (x, y) -> (p + i q, p - i q), with p = px x + py y and q = qx x + qy y
struct Twist {
  int first = 0;
  int second = 0;
  double px = 0;
  double py = 0;
  double qx = 0;
  double qy = 0;
  int first_mirror = 0;
  int second_mirror = 0;
};

/// The first stage of an FFT of a sequence that is even or odd, of which only one half is stored.
/// Each butterfly finds the upper half of its inputs at their mirror images.
struct SymmetricStage {
  int radix = 0;                  ///< odd
  double symmetry = 1;            ///< -1 for an odd sequence
  std::vector<int> positions;     ///< radix for each butterfly
  std::vector<Complex> twiddles;  ///< radix - 1 for each butterfly
  std::vector<Complex> roots;     ///< of unity, of order radix
};

/// Twists, then the butterflies of a symmetric stage if there are any, then FFTs of the block's
/// elements from `offset` on.
struct Branch {
  std::vector<Twist> twists;
  SymmetricStage symmetric;
  Index offset = 0;
  FftPlan fft;
  Index sequences = 1;
  /// If not 0, x and y are first folded with their mirrors: (x, m) -> (x + fold m, x - fold m).
  double fold = 0;
};

using Circuit = std::vector<Branch>;

struct Port {
  int position = 0;
  Complex factor;
};

/// In place of a circuit: adds this matrix times the block's first `size` elements to its next.
struct DenseStep {
  const double* matrix = nullptr;
  Index size = 0;
  Index stride = 0;  ///< between columns
};

struct LinePlan {
  std::vector<Port> inputs;
  std::vector<Port> outputs;
  std::vector<int> cleared;  ///< positions that no input fills
  std::shared_ptr<const Circuit> circuit;
  std::shared_ptr<const SparseStep> spread;  ///< from the inputs to the circuit's, or null
  std::shared_ptr<const SparseStep> bypass;  ///< from the inputs to the outputs, or null
  bool backwards = false;
  DenseStep dense;
  Index block_size = 0;
  Index work_size = 0;  ///< elements needed after the block

  /// The plan for the transposed sum.
  LinePlan transposed() const;
  /// Lists in `cleared` every position that no input fills.
  void clear_unfilled();
  /// Places the inputs and outputs in a longer line, whose other elements are ignored on input and
  /// zero on output.
  void pad(Index length, Index first_input, Index first_output);
};

LinePlan plan_line(const TrigSum& sum);

/// The radix by which a type I sum on an odd number of cells splits, or 1 if it does not.
int symmetric_radix(Index cells);

/// y[j] = sum over k of x[k] matrix[k stride + j]. The matrix must outlive the plan.
LinePlan plan_dense_line(const double* matrix, Index size, Index stride);

}  // namespace modejump
