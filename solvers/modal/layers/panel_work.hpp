// One thread's matrix products for some fields, a panel at a time. Their profiles are the columns
// of one matrix, which each node's eigenvectors expand once for all the panel's modes.
#pragma once

#include "solvers/modal/layers/stack_modes.hpp"

namespace modejump {

/// Only the constructor and `fold` allocate.
class StackModes::PanelWork {
 public:
  PanelWork(const StackModes& owner, std::span<const LayeredField> fields);

  /// The panel's parts of the functions of StackModes.
  void respond(const Panel& panel, const double* responses, double* out);
  void fold(const Panel& panel, PanelWork& reader, double* weights);
  void add_amplitudes(const Panel& panel, const double* responses, double* sums);

 private:
  /// Modes are taken this many at a time.
  static constexpr Index chunk = 32;

  struct ProfileColumn {
    Index field;
    Index number;  ///< of the pattern
  };

  void take(const Panel& panel);
  Index columns() const { return std::ssize(columns_); }
  const Index* places(Index node) const { return &owner_.places_[node * n_]; }
  /// Writes the profiles' coefficients in a node's eigenvectors, times the responses if given.
  void expand(Index node, const double* responses);
  /// Writes the Lagrange polynomials and the patterns at some of the panel's modes.
  void read_chunk(const Panel& panel, Index first, Index count);

  const StackModes& owner_;
  std::span<const LayeredField> fields_;
  Index n_;
  std::vector<ProfileColumn> columns_;
  Array profiles_;  ///< layers by columns
  Array expanded_;  ///< eigenvectors by columns
  Array evolved_;   ///< layers by nodes and columns
  Array lagrange_;  ///< nodes by modes
  Array patterns_;  ///< columns by modes
  Array products_;  ///< nodes and columns by modes
  Array result_;    ///< layers or eigenvectors by modes
};

}  // namespace modejump
