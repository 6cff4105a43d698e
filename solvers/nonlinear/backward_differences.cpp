// Backward differentiation of orders 1 to 5, for an N that may be stiff: the numerical
// differentiation formulas of Shampine and Reichelt (SIAM J. Sci. Comput. 18, 1997).
//
// The past is held as backward differences at one step length. A step corrects their extrapolation
// by a single Newton step, which is enough because the error test keeps the correction small.
#include <utility>

#include "solvers/nonlinear/integrator.hpp"
#include "solvers/nonlinear/jacobian.hpp"

namespace modejump {
namespace {

constexpr int top_order = 5;
constexpr int step_restart = 12;
using OrderWeights = std::array<double, top_order + 1>;

constexpr OrderWeights ndf_kappa{0, -0.185, -1.0 / 9, -0.0823, -0.0415, 0};
constexpr OrderWeights harmonic{0, 1, 3.0 / 2, 11.0 / 6, 25.0 / 12, 137.0 / 60};

double error_constant(int order) { return ndf_kappa[order] * harmonic[order] + 1.0 / (order + 1); }

/// On a large grid the last order is not worth its field.
int highest_order(const Problem& problem) {
  return problem.grid.points().size() > (1 << 23) ? top_order - 1 : top_order;
}

/// Of the differences, in Newton's polynomial at `s` steps after the latest level.
OrderWeights newton_weights(double s) {
  OrderWeights weights{1};
  for (int j = 1; j <= top_order; ++j) weights[j] = weights[j - 1] * (s + j - 1) / j;
  return weights;
}

class BackwardDifferences : public Integrator {
 public:
  BackwardDifferences(SemilinearSystem& system, std::unique_ptr<Integrator> earlier, double length,
                      Progress progress)
      : system_(system),
        modes_(system.modes()),
        highest_(highest_order(system.problem())),
        poll_([progress = std::move(progress)] { progress(0); }),
        h_(length / order_) {
    for (int j = 0; j <= order_; ++j) {
      differences_.push_back(std::move(earlier->state(1 - static_cast<double>(j) / order_)));
    }
    earlier.reset();
    for (int pass = 1; pass <= order_; ++pass) {
      for (int j = order_; j >= pass; --j) {
        modes_.combine(1, differences_[j - 1], -1, differences_[j].data());
      }
    }
    while (std::ssize(differences_) <= highest_)
      differences_.emplace_back(differences_[0].size(), 0);
    jacobian_.emplace(system);
  }

  Attempt attempt(const Step& step, Allowance& allowance) override {
    for (Array* array : {&correction_, &residual_}) {
      if (array->absent()) *array = system_.make_array();
    }
    order_ = next_order_;
    rescale(step.length);
    const double size = find_residual(step.at(1));
    if (!(size > 1e-100 ? solve() : solve_scaled())) return {.size = size_, .next = h_ / 2};

    // The errors of the steps add up, and there are more steps at a tighter tolerance.
    const double share = 0.05 * std::pow(allowance.tolerance, 0.2);
    modes_.combine(1, correction_, 0, residual_.data());
    const double error =
        allowance.judge(error_constant(order_) * system_.largest(residual_), size, share);
    if (error > 1) return {.size = size_, .next = h_ * std::max(0.2, growth(error, order_))};
    size_ = size;
    return {.accepted = true, .size = size, .next = h_ * choose_order(error, take_correction())};
  }

  Array& state(double fraction) override {
    if (residual_.absent()) residual_ = system_.make_array();
    extrapolate(fraction - 1, residual_);
    return residual_;
  }

 private:
  static double growth(double error, int order) {
    return 0.8 * std::pow(error, -1.0 / (order + 1));
  }

  /// out = the sum of the differences from `first` on, with these weights.
  void add_up(const ModeChunk& chunk, const OrderWeights& weights, int first, double* out) const {
    const double* own = chunk.of(differences_[first]);
    const double lead = weights[first];
#pragma omp simd
    for (Index i = 0; i < chunk.count; ++i) out[i] = lead * own[i];
    for (int j = first + 1; j <= order_; ++j) {
      const double* difference = chunk.of(differences_[j]);
      const double weight = weights[j];
#pragma omp simd
      for (Index i = 0; i < chunk.count; ++i) out[i] += weight * difference[i];
    }
  }

  void extrapolate(double steps, Array& out) const {
    const OrderWeights weights = newton_weights(steps);
    modes_.for_each([&](const ModeChunk& chunk) { add_up(chunk, weights, 0, chunk.of(out)); });
  }

  /// The same polynomial's differences at another length. Each needs only those above it.
  void rescale(double length) {
    const double ratio = length / std::exchange(h_, length);
    if (std::abs(ratio - 1) > 0.1) equal_steps_ = 0;
    if (ratio == 1) return;
    std::array<OrderWeights, top_order + 1> table{};
    for (int j = 0; j <= order_; ++j) table[j] = newton_weights(-j * ratio);
    for (int pass = 1; pass <= order_; ++pass) {
      for (int j = order_; j >= pass; --j) {
        for (int k = 0; k <= order_; ++k) table[j][k] = table[j - 1][k] - table[j][k];
      }
    }
    modes_.for_each([&](const ModeChunk& chunk) {
      for (int j = 1; j <= order_; ++j) add_up(chunk, table[j], j, chunk.of(differences_[j]));
    });
  }

  /// du/dt at the extrapolated state, less what the formula makes of it. Returns the largest |u|.
  double find_residual(Instant end) {
    extrapolate(1, residual_);
    system_.loads().move_to(end);
    const double shift = (1 - ndf_kappa[order_]) * harmonic[order_] / h_;
    const double size = jacobian_->evaluate(end, shift, residual_);
    const OrderWeights ones = newton_weights(1);
    modes_.for_each([&](const ModeChunk& chunk) {
      Chunk::Values u;
      Chunk::Values change;
      add_up(chunk, ones, 0, u.data());
      add_up(chunk, harmonic, 1, change.data());
      double* r = system_.finish_with_loads(chunk, residual_);
      const double per_time = 1 / h_;
#pragma omp simd
      for (Index i = 0; i < chunk.count; ++i) r[i] -= chunk.rates[i] * u[i] + per_time * change[i];
    });
    return size;
  }

  bool solve() {
    const Iteration iteration{*jacobian_, residual_, correction_, work_, 0.02, 400, poll_};
    return Jacobian::is_symmetric(system_.problem()) ? solve_by_conjugate_gradients(iteration)
                                                     : solve_by_gmres(iteration, step_restart);
  }

  /// The iterations add up squares, which underflow long before the tail of a pulse does.
  bool solve_scaled() {
    const auto [total] = modes_.sum<1>([&](const ModeChunk& chunk) {
      const double* r = chunk.of(residual_);
      double sum = 0;
      for (Index i = 0; i < chunk.count; ++i) sum += std::abs(r[i]);
      return std::array{sum};
    });
    const double unit = std::max(total, 1e-300);
    modes_.combine(1 / unit, residual_, 0, residual_.data());
    const bool solved = solve();
    modes_.combine(unit, correction_, 0, correction_.data());
    return solved;
  }

  /// Moves the differences to the new level. Returns the squares of those that give the errors of
  /// the order below, this one and the one above.
  std::array<double, 3> take_correction() {
    return modes_.sum<3>([&](const ModeChunk& chunk) {
      const double* correction = chunk.of(correction_);
      double* last = chunk.of(order_ < highest_ ? differences_[order_ + 1] : correction_);
      const double* top = chunk.of(differences_[order_]);
      double below = 0;
      double own = 0;
      double above = 0;
#pragma omp simd reduction(+ : below, own, above)
      for (Index i = 0; i < chunk.count; ++i) {
        const double d = correction[i];
        below += chunk.weights[i] * (top[i] + d) * (top[i] + d);
        own += chunk.weights[i] * d * d;
        above += chunk.weights[i] * (d - last[i]) * (d - last[i]);
        last[i] = d;
      }
      for (int j = order_; j >= 0; --j) {
        double* difference = chunk.of(differences_[j]);
#pragma omp simd
        for (Index i = 0; i < chunk.count; ++i) difference[i] += last[i];
        last = difference;
      }
      return std::array{below, own, above};
    });
  }

  /// Returns the factor for the next step. A length is kept until it spans the whole history.
  double choose_order(double error, const std::array<double, 3>& squares) {
    double best = growth(error, order_);
    if (++equal_steps_ <= order_) return best < 0.9 ? best : 1;
    for (const int order : {order_ - 1, order_ + 1}) {
      if (order < 1 || order > highest_ || !(squares[1] > 0)) continue;
      const double ratio = std::sqrt(squares[order - order_ + 1] / squares[1]);
      const double factor =
          growth(error * ratio * error_constant(order) / error_constant(order_), order);
      if (factor <= best) continue;
      best = factor;
      next_order_ = order;
      equal_steps_ = 0;
    }
    return best > 1 && best < 1.1 ? 1 : std::min(best, 10.0);
  }

  SemilinearSystem& system_;
  const ModeLoop& modes_;
  int highest_;
  std::function<void()> poll_;
  int order_ = 3;
  int next_order_ = order_;
  int equal_steps_ = 0;
  double h_;
  double size_ = 0;
  std::vector<Array> differences_;  ///< from u itself up; the one above the order is a correction
  std::optional<Jacobian> jacobian_;
  Array correction_;
  Array residual_;
  std::vector<Array> work_;
};

}  // namespace

double backward_difference_fields(const Problem& problem) {
  return highest_order(problem) + 3 + Jacobian::fields(problem) +
         (Jacobian::is_symmetric(problem) ? 2 : step_restart + 1);
}

std::unique_ptr<Integrator> make_backward_differences(SemilinearSystem& system,
                                                      std::unique_ptr<Integrator> earlier,
                                                      double length, Progress progress) {
  return std::make_unique<BackwardDifferences>(system, std::move(earlier), length,
                                               std::move(progress));
}

}  // namespace modejump
