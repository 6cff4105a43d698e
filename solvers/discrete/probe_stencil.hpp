// A probe as a weighted sum of unknowns plus a part that the data determine.
#pragma once

#include <optional>
#include <vector>

#include "solvers/discrete/linear_form.hpp"
#include "solvers/problem/probe_series.hpp"

namespace modejump {

class ProbeStencil {
 public:
  /// For the problem's probe with this number. Throws InputError if it lies outside the body.
  ProbeStencil(const Body& body, int probe);

  /// The unknowns of this rank's slab that count, by their offset in the grid's points, rising.
  const std::vector<Tap>& taps() const { return form_.taps; }
  /// What to add to the sum over the taps of all ranks.
  double known_part(Instant instant) const { return known_part(form_, fixed_, instant); }
  /// The same as a series, if no field uses time.
  ProbeSeries known_series() const;
  /// Collective. The probe's value in the initial state, which need not obey a flux condition.
  double initial_value() const;

 private:
  /// A load that counts. If its field does not use time, it adds these times its schedule and that
  /// schedule's rate.
  struct Fixed {
    std::size_t load = 0;
    double value = 0;
    double rate = 0;
  };

  static std::vector<Fixed> fixed_parts(const LinearForm& form);
  static double known_part(const LinearForm& form, const std::vector<Fixed>& fixed,
                           Instant instant);

  const Probe* probe_;
  LinearForm form_;
  std::vector<Fixed> fixed_;
};

}  // namespace modejump
