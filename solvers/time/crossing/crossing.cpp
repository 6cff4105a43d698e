#include "solvers/time/crossing/crossing.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/time/crossing/periodic.hpp"

namespace modejump {
namespace {

/// With one term for each schedule, and turned over if need be, so that it has to rise.
ProbeSeries gathered(const ProbeSeries& series, double sign) {
  ProbeSeries terms;
  for (const SeriesTerm& given : series) {
    const auto same = std::find_if(terms.begin(), terms.end(), [&](const SeriesTerm& term) {
      return term.schedule != nullptr && given.schedule != nullptr &&
             *term.schedule == *given.schedule;
    });
    SeriesTerm& term = same != terms.end() ? *same : terms.emplace_back(SeriesTerm{given.schedule});
    term.rates.insert(term.rates.end(), given.rates.begin(), given.rates.end());
    for (const double weight : given.weights) term.weights.push_back(sign * weight);
    term.direct += sign * given.direct;
    term.direct_rate += sign * given.direct_rate;
  }
  return terms;
}

class StretchSearch {
 public:
  StretchSearch(const Stretch& stretch, const ProbeSeries& series, const Progress& progress)
      : stretch_(stretch), progress_(progress), steady_loads_(stretch) {
    for (const SeriesTerm& term : series) {
      if (term.schedule != nullptr && !is_constant(*term.schedule)) {
        driven_.emplace_back(stretch, term);
        const auto* table = std::get_if<TableSchedule>(term.schedule);
        if (table != nullptr) bounds_left_ += 100 * std::ssize(table->times);
      } else {
        add_steady_load(term);
      }
    }
    groups_ = periodic_groups(stretch, driven_);
    sums_.reserve(groups_.size() + 1);
    sums_.push_back(sum_with_split_groups());
  }

  Crossing find(double target, Instant from) {
    Crossing crossing;
    const auto is_clear = [&](Instant first, double length) {
      const ModeSum::Bound bound = sum_for(length).bound(first, length);
      return bound.value < target || (bound.value < target + bound.rounding &&
                                      sums_[0].value(stretch_.after(first, length)) < target);
    };
    const auto visit = [&](Instant instant) {
      if (sums_[0].value(instant) >= target) crossing.first = instant;
      return !crossing.first;
    };
    const Instant reached = stride(from, stretch_.end, is_clear, visit);
    if (!crossing.first && reached != stretch_.end) crossing.abandoned = reached;
    return crossing;
  }

 private:
  void add_steady_load(const SeriesTerm& term) {
    Transients transients{term.rates, term.weights, std::vector<double>(term.rates.size())};
    if (term.schedule == nullptr) {
      for (std::size_t j = 0; j < term.rates.size(); ++j) {
        transients.starts[j] *= free_response(stretch_.clock, term.rates[j], stretch_.origin);
      }
    } else {
      ForcedResponse response(stretch_.clock, *term.schedule, term.rates);
      const std::span<const double> starts = response.at(stretch_.origin);
      for (std::size_t j = 0; j < term.rates.size(); ++j) transients.starts[j] *= starts[j];
      transients.loads = term.weights;
    }
    steady_loads_.add(transients);
    steady_loads_.add(term.direct);
  }

  /// Passes over each interval that `is_clear`, doubling its stride, and halves the stride at any
  /// other. Where that leaves a single instant, `visit` gets it and says whether to go on. Returns
  /// how far it got.
  template <class IsClear, class Visit>
  Instant stride(Instant from, Instant to, IsClear is_clear, Visit visit) {
    const bool discrete = stretch_.clock.has_levels();
    for (double length = HUGE_VAL; from < to && bounds_left_ > 0;) {
      const Instant next =
          discrete ? stretch_.after(from, 1) : Instant{0, std::nextafter(from.time, HUGE_VAL)};
      const double least =
          4 * std::max(stretch_.length(from, next), 1e-30 * stretch_.length(from, to));
      // Powers of two, so that the closed forms for each length can be kept.
      length = std::min(length, std::ldexp(1.0, std::ilogb(stretch_.length(from, to))));
      if (length < least) {
        from = std::max(next, stretch_.after(from, least / 4));
        if (!visit(from)) break;
        length = 2 * std::ldexp(1.0, std::ilogb(least) - (discrete ? 1 : 0));
        continue;
      }
      if (--bounds_left_ % 256 == 0 && progress_) progress_(from.level);
      if (is_clear(from, length)) {
        from = std::min(to, stretch_.after(from, length));
        length *= 2;
      } else {
        length /= 2;
      }
    }
    return from;
  }

  /// Each pass starts from the peak that a coarser one has found, and so looks closely only there.
  double find_peak(ModeSum& sum, double period) {
    const Instant end = stretch_.after(stretch_.origin, period);
    double peak = sum.value(end);
    const auto visit = [&](Instant instant) {
      peak = std::max(peak, sum.value(instant));
      return true;
    };
    constexpr int samples = 16;
    double slack = 0;  // at first, about the swing
    const double start = peak;
    for (int i = 1; i < samples; ++i) {
      const double value = sum.value(stretch_.after(stretch_.origin, period * i / samples));
      slack = std::max(slack, std::abs(value - start));
      peak = std::max(peak, value);
    }
    double most = HUGE_VAL;
    const auto is_clear = [&](Instant from, double length) {
      visit(from);
      const ModeSum::Bound bound = sum.bound(from, length);
      if (bound.value > peak + slack + bound.rounding) return false;
      most = std::max(most, bound.value);
      return true;
    };
    for (int pass = 0; pass < 5 && most > peak; ++pass) {
      slack /= 1000;
      most = peak;
      if (stride(stretch_.origin, end, is_clear, visit) != end) return HUGE_VAL;
    }
    return std::max(most, peak);
  }

  /// The probe, with a bound in place of each periodic group that has been split so far.
  ModeSum sum_with_split_groups() {
    ModeSum sum = steady_loads_;
    for (const PeriodicResponse& response : split_) {
      sum.add(response.peak);
      for (const Transients& transients : response.transients) sum.add(transients);
    }
    for (DrivenModes& term : driven_) {
      const auto holds = [&](const PeriodicGroup& group) {
        return std::count(group.terms.begin(), group.terms.end(), &term) > 0;
      };
      if (std::none_of(groups_.begin(), groups_.begin() + std::ssize(split_), holds)) sum.add(term);
    }
    return sum;
  }

  /// The sum that gives the tightest bound over this length.
  ModeSum& sum_for(double length) {
    // Finding a peak costs about as much as searching this many periods.
    constexpr double few = 8;
    const double whole = stretch_.length(stretch_.origin, stretch_.end);
    std::size_t count = 0;
    for (; count < groups_.size() && groups_[count].period <= std::min(length, whole / few);
         ++count) {
      if (count < split_.size()) continue;
      const double period = groups_[count].period;
      split_.push_back(split_response(stretch_, groups_[count],
                                      [&](ModeSum& sum) { return find_peak(sum, period); }));
      sums_.push_back(sum_with_split_groups());
    }
    return sums_[count];
  }

  Stretch stretch_;
  const Progress& progress_;
  ModeSum steady_loads_;
  std::vector<DrivenModes> driven_;
  std::vector<PeriodicGroup> groups_;
  std::vector<PeriodicResponse> split_;
  std::vector<ModeSum> sums_;  ///< by the number of groups that are split
  Index bounds_left_ = 200'000;
};

}  // namespace

Crossing find_crossing(const Clock& clock, const ProbeSeries& series, Threshold threshold,
                       Instant from, Instant to, const Progress& progress) {
  const double sign = threshold.from_below ? 1 : -1;
  const ProbeSeries terms = gathered(series, sign);
  const Instant turn = clock.has_levels() ? clock.at(clock.damped_until(to.level)) : clock.first();
  for (const Stretch& stretch : {Stretch{clock, clock.first(), turn}, Stretch{clock, turn, to}}) {
    const Instant first = std::max(from, stretch.origin);
    if (!(first < stretch.end)) continue;
    const Crossing crossing =
        StretchSearch(stretch, terms, progress).find(sign * threshold.value, first);
    if (crossing.first || crossing.abandoned) return crossing;
  }
  return {};
}

}  // namespace modejump
