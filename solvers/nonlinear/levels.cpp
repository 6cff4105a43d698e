// The schemes with a dt: P(A) and the loads as in a linear problem, and N explicit. Under
// Crank-Nicolson that is CNAB (Ascher, Ruuth and Wetton, SIAM J. Numer. Anal. 32, 1995).
#include <stdexcept>
#include <utility>

#include "solvers/nonlinear/evolver.hpp"
#include "solvers/problem/swing_watch.hpp"

namespace modejump {
namespace {

class Levels : public Evolver {
 public:
  Levels(SemilinearSystem& system, Progress progress)
      : system_(system),
        clock_(*system.problem().clock),
        progress_(std::move(progress)),
        u_(system.initial()),
        terms_(system.make_array()),
        earlier_terms_(u_.size(), 0),
        change_(u_.size(), 0) {
    system.modes().combine(1, u_, 0, terms_.data());
  }

  const Array& at(Instant instant) override {
    if (instant.level < level_) throw std::logic_error("stepping cannot go back in time");
    while (level_ < instant.level) {
      step();
      progress_(level_);
    }
    return u_;
  }

  SolverReport report() const override { return {.unstable = watch_.unstable()}; }

 private:
  void step() {
    const double theta = clock_.theta(level_);
    const double dt = clock_.dt;
    const double lead = theta == 0.5 && level_ > 0 ? 0.5 : 0;
    system_.evaluate(clock_.at(level_), terms_);
    system_.loads().blend(clock_.at(level_), clock_.at(level_ + 1), theta);
    const auto sums = system_.modes().sum<4>([&, theta, dt, lead](const ModeChunk& chunk) {
      double* n = system_.finish(chunk, terms_);
      double* earlier = chunk.of(earlier_terms_);
#pragma omp simd
      for (Index i = 0; i < chunk.count; ++i) {
        const double now = n[i];
        n[i] += lead * (now - earlier[i]);
        earlier[i] = now;
      }
      system_.loads().add(chunk, n);
      double* u = chunk.of(u_);
      double* change = chunk.of(change_);
      double moved = 0;
      double turn = 0;
      double size = 0;
      double spoilt = 0;
#pragma omp simd reduction(+ : moved, turn, size, spoilt)
      for (Index i = 0; i < chunk.count; ++i) {
        const double z = dt * chunk.rates[i];
        const double next = (u[i] - (1 - theta) * z * u[i] + dt * n[i]) / (1 + theta * z);
        const double delta = next - u[i];
        moved += chunk.weights[i] * delta * delta;
        turn += chunk.weights[i] * delta * change[i];
        size += chunk.weights[i] * next * next;
        spoilt += 0 * next;
        change[i] = delta;
        n[i] = u[i] = next;
      }
      return std::array{moved, turn, size, spoilt};
    });
    const Instant reached = clock_.at(++level_);
    if (std::isnan(sums[3])) throw_overflow(clock_, reached);
    watch_.note(reached, sums[0], sums[1], sums[2]);
  }

  SemilinearSystem& system_;
  Clock clock_;
  Progress progress_;
  Level level_ = 0;
  Array u_;
  Array terms_;  ///< a copy of u between steps
  Array earlier_terms_;
  Array change_;
  SwingWatch watch_;
};

}  // namespace

std::unique_ptr<Evolver> make_levels(SemilinearSystem& system, Progress progress) {
  return std::make_unique<Levels>(system, std::move(progress));
}

}  // namespace modejump
