#include "solvers/krylov/projection.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <map>

#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

/// Calls `work(i)` for each of `count` terms. Whole terms keep threads busier than pieces of one.
template <class Work>
void for_each_term(Index count, bool threaded, Work work) {
  if (!threaded || count < omp_get_max_threads()) {
    for (Index i = 0; i < count; ++i) work(i);
    return;
  }
  std::vector<std::exception_ptr> failures(count);
#pragma omp parallel for schedule(dynamic)
  for (Index i = 0; i < count; ++i) {
    try {
      work(i);
    } catch (...) {
      failures[i] = std::current_exception();
    }
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

/// A walk through a table cannot be interrupted on several threads, so they get only short ones.
bool is_short_walk(Instant to) { return to.level <= 1 << 16; }

}  // namespace

Projection::Projection(Resolvent& resolvent, MatrixTerm term)
    : resolvent_(&resolvent), term_(std::move(term)) {
  const Model& model = resolvent.model();
  if (std::isinf(largest_magnitude(term_.vector))) {
    throw RunError("the data overflow double precision; scale them down");
  }
  if (model.floating_pieces() > 0) {
    // A second pass takes what the first one's rounding has left.
    floating_part_ = model.take_floating_part(term_.vector);
    add_scaled(1, model.take_floating_part(term_.vector), floating_part_);
    floating_length_ = length(floating_part_, model.weights());
    for (int p = 0; p < std::ssize(model.stencils()); ++p) {
      floating_taps_.push_back(model.tap_sum(p, floating_part_));
    }
    if (floating_length_ == 0) floating_part_ = {};
  }
  has_rest_ = length(term_.vector, model.weights()) > 0;
  if (!has_rest_) term_.vector = {};
}

void Projection::start(std::optional<double> smoothing, std::span<double> vector) {
  const Model& model = resolvent_->model();
  smoothing_ = smoothing;
  if (smoothing && model.floating_pieces() > 0) model.take_floating_part(vector);
  start_length_ = length(vector, model.weights());
  if (start_length_ > 0) space_ = std::make_unique<KrylovSpace>(*resolvent_, vector);
  has_rest_ = space_ != nullptr;
}

bool Projection::restart(int attempt) {
  if (!has_rest_ || attempt > (term_.forcing ? 2 : 0)) return false;
  const Vector poles = term_.poles(instant_, resolvent_->lowest());
  std::optional<double> smoothing;
  if (term_.forcing && attempt < 2) {
    smoothing = attempt == 0 ? poles[0] : *std::min_element(poles.begin(), poles.end());
  }
  space_.reset();
  Vector& vector = resolvent_->workspace(1)[0] = term_.vector;
  if (smoothing) resolvent_->solve_each_to_rounding(*smoothing, {&vector, 1});
  start(smoothing, vector);
  approximate();
  return true;
}

void Projection::start_together(std::span<Projection> all, Instant instant) {
  std::map<double, std::vector<Projection*>> by_pole;
  for (Projection& each : all) {
    if (each.space_ || !each.has_rest_ || !each.term_.forcing) continue;
    by_pole[each.term_.poles(instant, each.resolvent_->lowest())[0]].push_back(&each);
  }
  for (const auto& [pole, group] : by_pole) {
    if (!group[0]->resolvent_->solves_together(pole)) continue;
    const std::span<Vector> vectors = group[0]->resolvent_->workspace(std::ssize(group));
    for (std::size_t i = 0; i < group.size(); ++i) vectors[i] = group[i]->term_.vector;
    group[0]->resolvent_->solve_each_to_rounding(pole, vectors);
    for (std::size_t i = 0; i < group.size(); ++i) group[i]->start(pole, vectors[i]);
  }
}

bool Projection::move_to(Instant instant, double lowest) {
  instant_ = instant;
  lowest_ = lowest;
  if (space_) {
    // A large space that lacks the instant's slow pole was built for other times, and mostly
    // wasted.
    constexpr Index large = 64;
    const double slow = term_.poles(instant, space_->ritz_pairs().values[0])[0];
    const Vector& used = space_->poles();
    if (space_->size() > large && std::count(used.begin(), used.end(), slow) == 0) space_.reset();
  }
  return space_ || !restart(0);
}

void Projection::evaluate(std::span<Projection> all, Instant instant, double lowest) {
  std::vector<Projection*> pending;
  for (Projection& each : all) {
    if (!each.move_to(instant, lowest)) continue;
    each.choose_poles();
    pending.push_back(&each);
  }
  constexpr Index worth_threads = 12;
  for_each_term(std::ssize(pending), std::ssize(pending) >= worth_threads && is_short_walk(instant),
                [&](Index i) { pending[i]->sum_modes(); });
}

bool Projection::can_extend() const {
  constexpr Index most_vectors = 250;
  return space_ && !space_->invariant() && space_->size() < most_vectors;
}

bool Projection::extend(double accuracy) {
  if (!can_extend()) return false;
  space_->extend(next_pole(), accuracy);
  approximate();
  return true;
}

double Projection::next_pole() const {
  const Vector& used = space_->poles();
  const auto last_use = [&](double pole) { return std::find(used.rbegin(), used.rend(), pole); };
  return *std::max_element(poles_.begin(), poles_.end(),
                           [&](double a, double b) { return last_use(a) < last_use(b); });
}

bool Projection::needs(double pole) const {
  return std::count(poles_.begin(), poles_.end(), pole) > 0;
}

void Projection::extend_together(std::span<Projection* const> group, double pole) {
  Resolvent& resolvent = *group[0]->resolvent_;
  const bool threaded = group.size() > 1 && resolvent.model().size() >= parallel_threshold;
  const std::span<Vector> vectors = resolvent.workspace(std::ssize(group));
  for_each_term(std::ssize(group), threaded,
                [&](Index i) { group[i]->space_->continuation(pole, vectors[i]); });
  resolvent.solve_each(pole, vectors);
  for_each_term(std::ssize(group), threaded,
                [&](Index i) { group[i]->space_->absorb(pole, vectors[i]); });
  for (Projection* each : group) each->choose_poles();
  for_each_term(std::ssize(group), threaded && is_short_walk(group[0]->instant_),
                [&](Index i) { group[i]->sum_modes(); });
}

bool Projection::align() {
  if (!space_ || space_->aligned()) return false;
  space_->align();
  approximate();
  return true;
}

std::optional<Index> Projection::earlier_size() const {
  const Vector& used = space_->poles();
  Index size = space_->size();
  if (space_->invariant()) return size;
  for (const double pole : poles_) {
    // Slow convergence needs a longer look.
    Index wanted =
        std::max<Index>(poles_.size() == 1 ? 3 : 2, std::count(used.begin(), used.end(), pole) / 8);
    Index first = std::ssize(used);
    while (wanted > 0 && first > 0) wanted -= used[--first] == pole ? 1 : 0;
    if (wanted > 0) return std::nullopt;
    size = std::min(size, first + 1);
  }
  return size;
}

void Projection::approximate() {
  choose_poles();
  sum_modes();
}

void Projection::choose_poles() {
  if (!space_) return;
  // The first Ritz values are far too high to say which poles are alike.
  const double slowest = space_->size() < 4 ? resolvent_->lowest() : space_->ritz_pairs().values[0];
  poles_ = term_.poles(instant_, slowest);
}

void Projection::sum_modes() {
  static const RitzPairs none;
  const RitzPairs& pairs = space_ ? space_->ritz_pairs() : none;
  const Index k = std::ssize(pairs.values);
  const auto earlier_count = space_ ? earlier_size() : std::nullopt;
  const RitzPairs& earlier = earlier_count ? space_->ritz_pairs(*earlier_count) : none;

  // f is needed at each Ritz value, and beside it. A thousand roundings away, the rounding errors
  // of a schedule's response are independent.
  const bool noisy = term_.schedule != nullptr && !is_constant(*term_.schedule);
  Vector nudges = pairs.errors;
  Vector rates;
  for (Index j = 0; j < k; ++j) {
    const double apart =
        1e3 * epsilon * (std::abs(pairs.values[j]) + std::abs(resolvent_->lowest()));
    nudges[j] = std::max({nudges[j], noisy ? apart : 0, 1e-290});
    rates.insert(rates.end(),
                 {pairs.values[j], pairs.values[j] + nudges[j], pairs.values[j] - nudges[j]});
  }
  rates.insert(rates.end(), earlier.values.begin(), earlier.values.end());
  rates.insert(rates.end(), {lowest_, resolvent_->model().floating_rate()});
  if (rates != rates_) response_ = term_.response_at(rates_ = rates);
  Vector f = response_(instant_);
  for (std::size_t i = 0; smoothing_ && i + 1 < f.size(); ++i) f[i] *= rates[i] - *smoothing_;

  Approximation& result = approximation_ = {};
  Vector jitters(k);
  for (Index j = 0; noisy && j < k; ++j) {
    // One second difference may vanish by chance, so neighbours share theirs.
    const double jitter = std::abs((f[3 * j + 1] - f[3 * j]) + (f[3 * j + 2] - f[3 * j]));
    for (Index i = std::max<Index>(0, j - 2); i < std::min(k, j + 3); ++i) {
      jitters[i] = std::max(jitters[i], jitter);
    }
  }
  Vector drifts;
  for (Index j = 0; j < k; ++j) {
    result.coefficients.push_back(f[3 * j] * pairs.amplitudes[j]);
    result.peak = std::max(result.peak, std::abs(f[3 * j]));
    const double moved = std::max(std::abs(f[3 * j + 1] - f[3 * j]) - 2 * jitters[j], 0.0);
    drifts.push_back(moved * (pairs.errors[j] / nudges[j]) * pairs.amplitudes[j]);
    jitters[j] *= pairs.amplitudes[j];
  }
  result.drift = length(drifts);
  result.noise = 2 * length(jitters);
  result.at_bound = std::abs(f[f.size() - 2]);
  result.floating = floating_part_.empty() ? 0 : f.back();
  result.size = std::hypot(length(result.coefficients), result.floating * floating_length_);
  if (!space_) return;

  result.coordinates.resize(k);
  pairs.add_to(result.coefficients, result.coordinates);
  result.inexactness = space_->inexactness(result.coordinates);
  result.change = result.coordinates;
  Vector before = earlier.amplitudes;
  for (std::size_t j = 0; j < before.size(); ++j) before[j] *= -f[3 * k + j];
  earlier.add_to(before, result.change);
  if (space_->invariant()) result.change.assign(k, 0.0);
  result.truncation = earlier_count ? length(result.change) : HUGE_VAL;
}

void Projection::add_state(std::span<double> x) const {
  if (space_) space_->add_to(approximation_.coordinates, x);
  add_scaled(approximation_.floating, floating_part_, x);
}

void Projection::add_change(std::span<double> x) const {
  if (space_) space_->add_to(approximation_.change, x);
}

void Projection::add_filtered(const std::function<double(double, double, double)>& filter,
                              std::span<double> x) const {
  add_scaled(filter(resolvent_->model().floating_rate(), approximation_.floating, 1),
             floating_part_, x);
  if (!space_) return;
  const RitzPairs& pairs = space_->ritz_pairs();
  Vector coefficients = approximation_.coefficients;
  for (Index j = 0; j < space_->size(); ++j) {
    coefficients[j] = filter(pairs.values[j], coefficients[j], own_amplitude(j));
  }
  Vector coordinates(space_->size());
  pairs.add_to(coefficients, coordinates);
  space_->add_to(coordinates, x);
}

std::pair<double, double> Projection::tap_sum(int probe) {
  const double floating =
      floating_part_.empty() ? 0 : approximation_.floating * floating_taps_[probe];
  if (!space_) return {floating, 0};
  return {floating + space_->tap_sum(probe, approximation_.coordinates),
          space_->tap_sum(probe, approximation_.change)};
}

SeriesTerm Projection::series(int probe) {
  SeriesTerm term{term_.schedule};
  if (!floating_part_.empty()) {
    term.rates.push_back(resolvent_->model().floating_rate());
    term.weights.push_back(floating_taps_[probe]);
  }
  for (Index j = 0; space_ && j < space_->size(); ++j) {
    const RitzPairs& pairs = space_->ritz_pairs();
    term.rates.push_back(pairs.values[j]);
    term.weights.push_back(own_amplitude(j) * space_->tap_sum(probe, pairs.vectors[j]));
  }
  return term;
}

double Projection::own_amplitude(Index j) const {
  const RitzPairs& pairs = space_->ritz_pairs();
  return pairs.amplitudes[j] * (smoothing_ ? pairs.values[j] - *smoothing_ : 1);
}

}  // namespace modejump
