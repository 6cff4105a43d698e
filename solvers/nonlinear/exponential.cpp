// Krogstad's exponential Runge-Kutta method of order 4 (J. Comput. Phys. 203, 2005).
//
// Its stages fit a parabola in time to N, to which each mode responds exactly; that also gives u
// within the step. One more stage measures the defect, by which N then misses the parabola. Unlike
// an embedded pair, that also sees the error of the quadrature, which dominates when N is weak.
#include <utility>

#include "solvers/nonlinear/integrator.hpp"
#include "solvers/nonlinear/phi.hpp"

namespace modejump {
namespace {

class ExponentialIntegrator : public Integrator {
 public:
  ExponentialIntegrator(SemilinearSystem& system, Array u)
      : system_(system),
        modes_(system.modes()),
        u_(std::move(u)),
        start_(system.make_array()),
        a_(system.make_array()),
        b_(system.make_array()) {}

  Attempt attempt(const Step& step, Allowance& allowance) override {
    if (c_.absent()) c_ = system_.make_array();
    const bool fresh = !knows_start_;
    if (fresh) {
      move_to_start();
      size_ = evaluate(step.at(0), start_);
      knows_start_ = true;
    }
    h_ = step.length;
    first_half(fresh);
    evaluate(step.at(0.5), a_);
    follow_line(0.5, a_, b_);
    evaluate(step.at(0.5), b_);
    follow_line(1, b_, c_);
    evaluate(step.at(1), c_);
    fit_parabola();
    const double size = std::max(size_, evaluate(step.at(checkpoint), c_));
    weigh_defect();

    const double error = allowance.judge(system_.largest(c_), size, share);
    accepted_ = error <= 1;
    knows_start_ = !accepted_;
    const double factor = std::clamp(0.85 * std::pow(error, -0.25), 0.1, 5.0);
    return {accepted_, accepted_ ? size : size_, h_ * factor};
  }

  Array& state(double fraction) override {
    if (c_.absent()) c_ = system_.make_array();
    if (accepted_) {
      modes_.for_each([&](const ModeChunk& chunk) { respond(chunk, fraction, chunk.of(c_)); });
    } else {
      modes_.combine(1, u_, 0, c_.data());
    }
    return c_;
  }

 private:
  /// Where a parabola through 0, 1/2 and 1 misses a cubic the most.
  static constexpr double checkpoint = 0.21132486540518713;
  /// Of the tolerance, for one step: their errors add up.
  static constexpr double share = 0.01;

  double evaluate(Instant instant, Array& stage) {
    system_.loads().move_to(instant);
    return system_.evaluate(instant, stage);
  }

  /// u at a fraction s of the step, for N = start + a s + b s^2 / 2.
  void respond(const ModeChunk& chunk, double s, double* out) const {
    const double t = s * h_;
    const double* u = chunk.of(u_);
    const double* n = chunk.of(start_);
    const double* a = chunk.of(a_);
    const double* b = chunk.of(b_);
#pragma omp simd
    for (Index i = 0; i < chunk.count; ++i) {
      const Phi f = phi(-t * chunk.rates[i]);
      out[i] = f.zero * u[i] + t * (f.one * n[i] + s * (f.two * a[i] + s * f.three * b[i]));
    }
  }

  void move_to_start() {
    modes_.for_each([&](const ModeChunk& chunk) {
      if (accepted_) respond(chunk, 1, chunk.of(u_));
      std::copy_n(chunk.of(u_), chunk.count, chunk.of(start_));
    });
  }

  void first_half(bool fresh) {
    modes_.for_each([&](const ModeChunk& chunk) {
      const double t = h_ / 2;
      const double* n = fresh ? system_.finish_with_loads(chunk, start_) : chunk.of(start_);
      const double* u = chunk.of(u_);
      double* a = chunk.of(a_);
#pragma omp simd
      for (Index i = 0; i < chunk.count; ++i) {
        const Phi f = phi(-t * chunk.rates[i]);
        a[i] = f.zero * u[i] + t * f.one * n[i];
      }
    });
  }

  /// u at a fraction s of the step, if N runs straight from the start through the middle stage.
  void follow_line(double s, Array& middle_stage, Array& next_stage) {
    modes_.for_each([&, s](const ModeChunk& chunk) {
      const double t = s * h_;
      const double* middle = system_.finish_with_loads(chunk, middle_stage);
      const double* n = chunk.of(start_);
      const double* u = chunk.of(u_);
      double* out = chunk.of(next_stage);
#pragma omp simd
      for (Index i = 0; i < chunk.count; ++i) {
        const Phi f = phi(-t * chunk.rates[i]);
        out[i] = f.zero * u[i] + t * (f.one * n[i] + 2 * s * f.two * (middle[i] - n[i]));
      }
    });
  }

  void fit_parabola() {
    modes_.for_each([&](const ModeChunk& chunk) {
      double* c = system_.finish_with_loads(chunk, c_);
      const double* n = chunk.of(start_);
      double* a = chunk.of(a_);
      double* b = chunk.of(b_);
#pragma omp simd
      for (Index i = 0; i < chunk.count; ++i) {
        const double middle = (a[i] - n[i]) + (b[i] - n[i]);
        const double end = c[i] - n[i];
        a[i] = 2 * middle - end;
        b[i] = 4 * (end - middle);
      }
      respond(chunk, checkpoint, c);
    });
  }

  /// What the defect would do to u if it lasted for the whole step.
  void weigh_defect() {
    modes_.for_each([&](const ModeChunk& chunk) {
      double* c = system_.finish_with_loads(chunk, c_);
      const double* n = chunk.of(start_);
      const double* a = chunk.of(a_);
      const double* b = chunk.of(b_);
      const double h = h_;
#pragma omp simd
      for (Index i = 0; i < chunk.count; ++i) {
        const double defect = c[i] - n[i] - checkpoint * (a[i] + checkpoint / 2 * b[i]);
        c[i] = h * phi(-h * chunk.rates[i]).one * defect;
      }
    });
  }

  SemilinearSystem& system_;
  const ModeLoop& modes_;
  Array u_;      ///< at the start of the latest attempt
  Array start_;  ///< N there, with the loads
  Array a_;      ///< the stages, and then the parabola's coefficients
  Array b_;
  Array c_;
  double h_ = 0;
  double size_ = 0;
  bool accepted_ = false;
  bool knows_start_ = false;
};

}  // namespace

std::unique_ptr<Integrator> make_exponential(SemilinearSystem& system, Array u) {
  return std::make_unique<ExponentialIntegrator>(system, std::move(u));
}

}  // namespace modejump
