// How far rounding may put stepping from the jump.
//
// Each solve loses eps times its condition number, of the solution's size at that level. A loss
// then fades as the slowest mode does, so the bound decays with the solution.
#pragma once

#include <optional>
#include <vector>

#include "solvers/routes/route.hpp"

namespace modejump {

class RoundingBound {
 public:
  /// Both must outlive this.
  RoundingBound(const Problem& problem, const Route& jump);

  /// Takes the largest |u| at each level, in order.
  void note(Level level, double size);
  /// At the latest level, whose own largest |u| is `size`.
  double at(Level level, double size, const Poll& poll);

  /// As of that call, for any level so far.
  double undecayed() const { return undecayed_; }

  /// Whether the conditioning has made it too wide to show much.
  bool blunt() const { return blunt_; }
  /// The first level at which the solution had decayed so much faster than its rounding errors
  /// that these may be over a millionth of it.
  std::optional<Level> swamped() const { return swamped_; }

 private:
  struct Peak {
    Level level = 0;
    double size = 0;
  };

  /// Relative to a size, if the losses of this many steps add up.
  double share(double steps) const;
  /// The largest of the sizes so far, each faded to `level`.
  double faded_peak(Level level) const;

  const Problem* problem_;
  const Route* jump_;
  SpectrumBounds bounds_;
  bool knows_lowest_ = false;  ///< or only a lower bound of it
  std::vector<Peak> peaks_;    ///< each stands for the levels up to its own, and is half the last
  double undecayed_ = 0;
  bool blunt_ = false;
  std::optional<Level> swamped_;
};

}  // namespace modejump
