// Picks the steps, and the method for them. They end on the instants asked for and on the rows of
// tables.
//
// Exponential steps need no past and are exact for P(A), so they start, and cross the layer in time
// that rough data leave. Once they stop growing, N is what limits them: by its stiffness, or by a
// loss of order beside walls whose data move. Backward differences have neither limit.
#include <fmt/core.h>

#include <deque>
#include <stdexcept>
#include <utility>

#include "solvers/nonlinear/chatter_watch.hpp"
#include "solvers/nonlinear/evolver.hpp"
#include "solvers/nonlinear/integrator.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

/// The first time after `now` at which a table has a row.
double next_row_time(const Problem& problem, double now) {
  double next = HUGE_VAL;
  for (const Load* load : problem.loads()) {
    const auto* table = std::get_if<TableSchedule>(&load->schedule);
    if (table == nullptr) continue;
    const auto [cycle, row, since] = table->locate(*problem.clock, {0, now});
    if (row + 1 == std::ssize(table->times)) continue;
    next = std::min(next, table->times[row + 1] + (table->repeat ? cycle * table->period() : 0));
  }
  return std::max(next, std::nextafter(now, HUGE_VAL));
}

/// Whether an expression uses t in a way that no schedule describes.
bool is_opaque(const Problem& problem) {
  const auto uses_time = [](const auto& term) { return term && term->uses(argument::time); };
  return problem.must_march() || uses_time(problem.reaction) || uses_time(problem.laplacian_of);
}

/// The error test sees only what its stages sample, so they must not stride over the data.
double longest_step(const Problem& problem, double elapsed) {
  double longest = is_opaque(problem) ? elapsed / 100 : HUGE_VAL;
  for (const Load* load : problem.loads()) {
    const auto* sine = std::get_if<SineSchedule>(&load->schedule);
    if (sine != nullptr) longest = std::min(longest, std::abs(sine->period) / 4);
  }
  return longest;
}

class Adaptive : public Evolver {
 public:
  Adaptive(SemilinearSystem& system, double tolerance, Progress progress)
      : system_(system),
        problem_(system.problem()),
        progress_(std::move(progress)),
        integrator_(make_exponential(system, system.initial())),
        allowance_{tolerance},
        chatter_(system, tolerance),
        start_(problem_.clock->start),
        now_(start_),
        last_{start_, 0, start_} {}

  Instant step_beyond(Instant after, Instant limit) override {
    while (now_ <= after.time && now_ < limit.time) step_towards(limit.time);
    return {0, now_};
  }

  const Array& at(Instant instant) override {
    if (instant.time < last_.from) throw std::logic_error("stepping cannot go back in time");
    while (now_ < instant.time) step_towards(instant.time);
    const bool inside = instant.time < last_.to;
    return integrator_->state(inside ? (instant.time - last_.from) / last_.length : 1);
  }

  SolverReport report() const override {
    SolverReport report{.steps = counts_};
    report.steps->stages = system_.stages();
    report.steps->time = now_;
    return report;
  }

 private:
  void step_towards(double limit) {
    const double row = next_row_time(problem_, now_);
    const double end = std::min(limit, row);
    // Time itself is no finer than this.
    const double shortest = std::max(0x1p-47 * std::abs(now_), 1e-40 * (end - now_));
    if (end - now_ > shortest) {
      if (wanted_ == 0) wanted_ = std::max(1e-4 * (end - now_), 16 * shortest);
      wanted_ = std::min(wanted_, std::max(longest_step(problem_, limit - start_), 16 * shortest));
      choose_method();
      while (!try_step(end)) {
        if (wanted_ < shortest) give_up();
      }
      if (wanted_ < shortest && now_ < end) give_up();
      chatter_.look(*integrator_, now_, limit);
    } else {
      now_ = end;
    }
    at_row_ = at_row_ || now_ == row;
  }

  void choose_method() {
    constexpr std::size_t trial_steps = 12;
    if (std::exchange(at_row_, false)) {
      // The past says nothing about the other side of a corner.
      wishes_.clear();
      if (!std::exchange(implicit_, false)) return;
      Array u = std::move(integrator_->state(1));
      integrator_.reset();
      integrator_ = make_exponential(system_, std::move(u));
    }
    if (implicit_ || !problem_.is_nonlinear()) return;
    wishes_.push_back(wanted_);
    if (wishes_.size() <= trial_steps) return;
    const bool grows = wanted_ > 2 * wishes_.front();
    wishes_.pop_front();
    if (grows) return;
    integrator_ =
        make_backward_differences(system_, std::move(integrator_), last_.length, progress_);
    implicit_ = true;
    wanted_ = last_.length / 3;
  }

  bool try_step(double end) {
    // Near the end, equal steps spare a last short one.
    const double left = end - now_;
    const double steps = std::ceil(left / wanted_ * (1 - 1e-6));
    const double length = steps <= 8 ? left / steps : wanted_;
    const Step step{now_, length, steps == 1 ? end : now_ + length};
    // A solution that leaves zero abruptly, or like a high power of t, has a large relative error
    // in any step.
    allowance_.waived = length < std::max(1e-16 * left, 1e-12 * std::abs(now_)) &&
                        (allowance_.peak == 0 || (is_opaque(problem_) && switches_on(step)));
    const Attempt attempt = integrator_->attempt(step, allowance_);
    progress_(0);
    size_ = attempt.size;
    allowance_.peak = std::max(allowance_.peak, size_);
    const bool cut_short = attempt.accepted && attempt.next >= length;
    wanted_ = cut_short && !implicit_ ? std::max(wanted_, attempt.next) : attempt.next;
    if (!attempt.accepted) {
      ++counts_.rejected;
      return false;
    }
    ++counts_.taken;
    if (implicit_) ++counts_.implicit;
    last_ = step;
    now_ = step.to;
    return true;
  }

  /// Whether the terms and loads leap in this step or just before, with u held still, and stay up.
  bool switches_on(const Step& step) {
    const auto square_at = [&](double time) {
      Array& terms = integrator_->state(1);
      system_.loads().move_to({0, time});
      system_.evaluate({0, time}, terms);
      system_.modes().for_each(
          [&](const ModeChunk& chunk) { system_.finish_with_loads(chunk, terms); });
      return system_.modes().product(terms, terms);
    };
    const double after = square_at(step.to);
    return after > 100 * square_at(std::max(start_, step.from - 100 * step.length)) &&
           after < 4 * square_at(step.to + 1e3 * step.length);
  }

  [[noreturn]] void give_up() {
    const std::string fault = system_.find_undefined({0, now_}, integrator_->state(1));
    if (!fault.empty() && size_ < 1e100) {
      throw RunError(fmt::format(
          "at t = {:.10g}, {}; keep the expression finite there, as with sqrt(max(u, 0))", now_,
          fault));
    }
    throw RunError(fmt::format(
        "the solution blows up at t = {:.10g}, or leaves the range in which its terms are finite: "
        "|u| has reached {:.3g}, and no step is short enough to go on; ask for earlier times",
        now_, size_));
  }

  SemilinearSystem& system_;
  const Problem& problem_;
  Progress progress_;
  std::unique_ptr<Integrator> integrator_;
  Allowance allowance_;
  ChatterWatch chatter_;
  double start_;
  double now_;
  Step last_;
  double wanted_ = 0;
  double size_ = 0;
  std::deque<double> wishes_;  ///< the lengths wanted for the latest exponential steps
  bool implicit_ = false;
  bool at_row_ = false;
  StepCounts counts_;
};

}  // namespace

std::unique_ptr<Evolver> make_adaptive(SemilinearSystem& system, double tolerance,
                                       Progress progress) {
  return std::make_unique<Adaptive>(system, tolerance, std::move(progress));
}

}  // namespace modejump
