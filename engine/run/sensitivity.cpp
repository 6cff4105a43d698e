#include "engine/run/sensitivity.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace modejump {
namespace {

/// Fixed in space, and as large as the solution is at the snapshots around the time.
class RoundingNoise : public FieldSource {
 public:
  explicit RoundingNoise(const std::map<double, double>& sizes) : sizes_(sizes) {}

  bool uses_time() const override { return true; }

  void fill(const Patch& /*patch*/, double time, std::span<double> values) const override {
    auto around = sizes_.lower_bound(time);
    double size = around == sizes_.end() ? 0 : around->second;
    if (around != sizes_.begin()) size = std::max(size, (--around)->second);
    std::minstd_rand random;
    for (double& value : values) value = size * (2.0 * random() / std::minstd_rand::max() - 1);
  }

 private:
  const std::map<double, double>& sizes_;
};

}  // namespace

Sensitivity::Sensitivity(const Problem& problem, double condition)
    : twin_(problem), probes_(problem.probes.size()) {
  const Material& material = *problem.material;
  const double capacity =
      *material.density.value_or(1).constant() * *material.specific_heat.value_or(1).constant();
  const Field noise(std::make_shared<RoundingNoise>(sizes_), "rounding");
  twin_.sources.push_back(
      {{noise.scaled(epsilon * (16 + condition) * capacity / problem.clock->dt)}});
}

void Sensitivity::note(Instant instant, double size) { sizes_[instant.time] = size; }

double Sensitivity::at(Instant instant, std::span<const double> u,
                       std::span<const ProbeSample> samples, const Poll& poll) {
  constexpr double margin = 16;  // one draw of noise may happen to miss the fastest-growing mode
  if (overflowed_) return HUGE_VAL;
  poll_ = poll;
  if (!solver_) solver_ = Route(twin_).build([this](Level) { poll_(); });
  Array values(std::ssize(u));
  try {
    const Clock& clock = *twin_.clock;
    std::vector<double> own(probes_.size());
    for (const ProbeSample& sample : samples) {
      solver_->probe(clock.at(std::llround((sample.time - clock.start) / clock.dt)), own);
      for (std::size_t p = 0; p < own.size(); ++p) {
        probes_[p] = std::max(probes_[p], margin * std::abs(own[p] - sample.values[p]));
      }
    }
    solver_->snapshot(instant, values);
  } catch (const RunError&) {
    overflowed_ = true;
    std::fill(probes_.begin(), probes_.end(), HUGE_VAL);
    return HUGE_VAL;
  }
  double distance = 0;
  for (Index i = 0; i < values.size(); ++i) {
    distance = std::max(distance, std::abs(values[i] - u[i]));
  }
  return margin * distance;
}

}  // namespace modejump
