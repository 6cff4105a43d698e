#include "solvers/modal/transform/robin_sum.hpp"

#include <algorithm>
#include <numeric>

#include "solvers/modal/transform/gridding.hpp"
#include "solvers/modal/transform/tasks.hpp"

namespace modejump {
namespace {

std::vector<int> positions_of(const std::vector<Port>& ports, Index first, Index end) {
  std::vector<int> positions;
  for (Index i = first; i < end; ++i) positions.push_back(ports[i].position);
  return positions;
}

Band footprints(const Gridding& gridding, Index waves) {
  Band band{2 * Gridding::window};
  band.entries.reserve(waves * band.height);
  for (Index wave = 0; wave < waves; ++wave) {
    const auto [first_term, weights] = gridding.footprint(wave);
    band.first_rows.push_back(first_term);
    band.entries.insert(band.entries.end(), weights.begin(), weights.end());
  }
  return band;
}

class LongRobinSum : public LongSum {
 public:
  LongRobinSum(const RobinModes& modes, bool transposed)
      : modes_(&modes),
        first_(modes.axis().first_unknown()),
        size_(modes.axis().unknowns()),
        transposed_(transposed),
        gridding_(modes),
        terms_(gridding_.period() + 2),
        periodic_(plan_long_sum(TrigSum{Wave::periodic, gridding_.period()}, transposed)) {}

  void run(Line line) override {
    fill(terms_, 0);
    transposed_ ? to_modes(line) : to_points(line);
  }

 private:
  static constexpr Index piece = 1024;

  /// Calls `visit(i)` for i below `count`. Of the pieces that this falls into, it takes every
  /// `step`th from `start` on.
  template <class Visit>
  static void for_each(Index count, Visit visit, Index start = 0, Index step = 1) {
    run_tasks(count / (piece * step) + 1, count, [&](Index task) {
      const Index first = (start + task * step) * piece;
      for (Index i = first; i < std::min(first + piece, count); ++i) visit(i);
    });
  }

  /// A periodic sum has no sine of frequency 0, so its constant takes that term's place.
  Line circle() { return {&terms_[1]}; }

  void to_points(Line line) {
    const auto spread = [&](Index wave) {
      const auto [first_term, weights] = gridding_.footprint(wave);
      const double amplitude = line[wave];
      for (Index i = 0; i < std::ssize(weights); ++i) {
        terms_[first_term + i] += weights[i] * amplitude;
      }
    };
    const Index waves = modes_->waves();
    // Neighbouring pieces add to the same terms, so they take turns.
    for (const Index start : {0, 1}) for_each(waves, spread, start, 2);
    terms_[1] = terms_[0];
    periodic_->run(circle());

    std::array<double, 2> top{};
    for (Index mode = waves; mode < size_; ++mode) top[mode - waves] = line[mode];
    for_each(size_, [&](Index i) {
      line[i] = circle()[gridding_.place(first_ + i)] * gridding_.correction(first_ + i);
      for (Index mode = waves; mode < size_; ++mode) {
        line[i] += top[mode - waves] * modes_->value(mode, first_ + i);
      }
    });
  }

  void to_modes(Line line) {
    for_each(size_, [&](Index i) {
      circle()[gridding_.place(first_ + i)] = line[i] * gridding_.correction(first_ + i);
    });
    periodic_->run(circle());
    terms_[0] = terms_[1];

    const Index waves = modes_->waves();
    std::array<long double, 2> top{};
    for (Index mode = waves; mode < size_; ++mode) {
      long double sum = 0;
      for (Index i = 0; i < size_; ++i) sum += line[i] * modes_->value(mode, first_ + i);
      top[mode - waves] = sum;
    }
    for (Index mode = waves; mode < size_; ++mode)
      line[mode] = static_cast<double>(top[mode - waves]);
    for_each(waves, [&](Index wave) {
      const auto [first_term, weights] = gridding_.footprint(wave);
      line[wave] = std::inner_product(weights.begin(), weights.end(), &terms_[first_term], 0.0);
    });
  }

  const RobinModes* modes_;
  Index first_;
  Index size_;
  bool transposed_;
  Gridding gridding_;
  Array terms_;
  std::unique_ptr<LongSum> periodic_;
};

}  // namespace

LinePlan plan_line(const RobinModes& modes) {
  const Gridding gridding(modes);
  const Index first = modes.axis().first_unknown();
  const Index size = modes.axis().unknowns();
  const Index waves = modes.waves();
  LinePlan plan = plan_line(TrigSum{Wave::periodic, gridding.period()});

  // The periodic sum lacks the sines of the lowest and the highest frequency.
  const auto spare = static_cast<int>(plan.block_size++);
  std::vector<int> term_places = positions_of(plan.inputs, 0, gridding.period());
  term_places.insert(term_places.begin() + 1, spare);
  term_places.push_back(spare);

  const std::vector<Port> circle = std::exchange(plan.outputs, {});
  plan.inputs.clear();
  for (Index i = 0; i < size; ++i) {
    plan.inputs.push_back({static_cast<int>(plan.block_size++), {1, 0}});
    plan.outputs.push_back(
        {circle[gridding.place(first + i)].position, {gridding.correction(first + i), 0}});
  }
  plan.clear_unfilled();
  plan.spread = std::make_shared<SparseStep>(footprints(gridding, waves), term_places,
                                             positions_of(plan.inputs, 0, waves), spare);
  if (waves == size) return plan;

  Band top{size, std::vector<Index>(size - waves, 0)};
  for (Index mode = waves; mode < size; ++mode) {
    for (Index i = 0; i < size; ++i) {
      top.entries.push_back(modes.value(mode, first + i) / plan.outputs[i].factor.re);
    }
  }
  plan.bypass = std::make_shared<SparseStep>(top, positions_of(plan.outputs, 0, size),
                                             positions_of(plan.inputs, waves, size), spare);
  return plan;
}

std::unique_ptr<LongSum> plan_long_sum(const RobinModes& modes, bool transposed) {
  return std::make_unique<LongRobinSum>(modes, transposed);
}

}  // namespace modejump
