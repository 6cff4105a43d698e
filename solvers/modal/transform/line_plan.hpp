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

/// Twists, then one FFT of the block's elements from `offset` on.
struct Branch {
  std::vector<Twist> twists;
  Index offset = 0;
  FftPlan fft;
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
  bool backwards = false;
  DenseStep dense;
  Index block_size = 0;
  Index work_size = 0;  ///< elements needed after the block

  /// The plan for the transposed sum.
  LinePlan transposed() const;
  /// Places the inputs and outputs in a longer line, whose other elements are ignored on input and
  /// zero on output.
  void pad(Index length, Index first_input, Index first_output);
};

LinePlan plan_line(const TrigSum& sum);

/// y[j] = sum over k of x[k] matrix[k stride + j]. The matrix must outlive the plan.
LinePlan plan_dense_line(const double* matrix, Index size, Index stride);

}  // namespace modejump
