// Which modes still matter at an instant.
//
// A mode is F / P plus a transient (c - F / P) g^n. Diffusion kills the transients from the top
// down, so after a while only a small box of low modes has any. What lies outside the box is
// bounded, slice by slice, by the sum of the transients' magnitudes at the start times the largest
// |g|^n in the slice.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "solvers/modal/state.hpp"

namespace modejump {

class LiveModes {
 public:
  /// No box is wider than this.
  static constexpr Index most = 192;

  /// Collective. The state is plain, and the problem has a clock. All must outlive this.
  LiveModes(const SeparableProblem& problem, const Spectrum& spectrum, const ModalState& state);

  /// Collective. The least box of slots outside which the transients sum to less than one rounding
  /// error of the solution at `instant`. With a forcing, it holds every mode whose P is below
  /// `settled`.
  std::optional<Box> select(Instant instant, double settled) const;

  /// Collective. The coefficients in `box` at `instant`, less F / P where P is at least `settled`.
  std::vector<double> coefficients(const Box& box, Instant instant, double settled) const;

 private:
  /// The modes that share one slot of one axis. The last slice of an axis holds all the rest.
  struct Slice {
    double transient = 0;
    double lowest = HUGE_VAL;  ///< of P
    double highest = -HUGE_VAL;

    void merge(const Slice& other);
  };
  using Slices = std::vector<std::vector<Slice>>;

  void take_row(Slices& slices, const ModeRow& row) const;
  double solution_size(Instant instant) const;
  double largest_power(const Slice& slice, Instant instant) const;

  const SeparableProblem* problem_;
  const Spectrum* spectrum_;
  const ModalState* state_;
  Slices slices_;
};

}  // namespace modejump
