#include "engine/run/method.hpp"

#include <utility>

namespace modejump {

Method::Method(Route route, double sampling)
    : route_(std::move(route)), timings_{name(), sampling}, spent_(sampling) {}

template <class Work>
double Method::timed(Work work) {
  running_.emplace();
  work();
  const double seconds = std::exchange(running_, std::nullopt)->seconds();
  spent_ += seconds;
  return seconds;
}

void Method::set_up(Progress progress) {
  timings_.setup += timed([&] { solver_ = route_.build(std::move(progress)); });
}

Instant Method::step_beyond(Instant after, Instant limit) {
  since_snapshot_ += timed([&] { limit = solver_->step_beyond(after, limit); });
  return limit;
}

void Method::probe(Instant instant, std::span<double> values) {
  since_snapshot_ += timed([&] { solver_->probe(instant, values); });
}

Crossing Method::first_crossing(int probe, Threshold threshold, Instant last) {
  Crossing crossing;
  since_snapshot_ += timed([&] { crossing = solver_->first_crossing(probe, threshold, last); });
  return crossing;
}

Statistics Method::snapshot(Instant instant, std::span<double> values) {
  Statistics statistics;
  last_snapshot_ = timed([&] { statistics = solver_->snapshot(instant, values); });
  since_snapshot_ += last_snapshot_;
  return statistics;
}

void Method::next_snapshot() {
  timings_.solve.push_back(std::exchange(since_snapshot_, 0));
  timings_.reach.push_back(seconds_to_reach());
}

SolverReport Method::report() const {
  SolverReport report = solver_ ? solver_->report() : SolverReport{};
  report.route = route_.name(report);
  return report;
}

double Method::seconds_to_reach() const {
  // Krylov bases and walks through tables carry over from one snapshot to the next, so their
  // earlier work counts, as that of stepping does.
  return last_snapshot_ > 0 && route_.starts_afresh() ? timings_.setup + last_snapshot_ : spent_;
}

}  // namespace modejump
