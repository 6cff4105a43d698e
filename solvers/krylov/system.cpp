#include <algorithm>
#include <utility>

#include "solvers/discrete/refinement.hpp"
#include "solvers/krylov/krylov.hpp"
#include "solvers/krylov/matrix_function.hpp"

namespace modejump {
namespace {

/// Where the model has no solver for a shift, 1 / x is one more function to project.
class ProjectedSolver : public LinearSolver {
 public:
  ProjectedSolver(const Model& model, double shift, double factor, Poll poll)
      : resolvent_(model, std::move(poll)),
        shift_(shift),
        factor_(factor),
        gap_(spectral_gap(model.body())) {}

  void solve(std::span<const double> right, std::span<double> x) override {
    const auto reciprocals = [this](Vector rates) {
      for (double& rate : rates) {
        const double pivot = shift_ + factor_ * rate;
        rate = 1 / (pivot != 0 ? pivot : 1e-20 * factor_ * gap_);
      }
      return [rates](Instant) { return rates; };
    };
    const auto poles = [this](Instant, double) {
      return Vector{
          resolvent_.pole_below(gap_ + std::abs(resolvent_.lowest() + shift_ / factor_), 0)};
    };
    std::vector<MatrixTerm> terms;
    terms.push_back({{right.begin(), right.end()}, reciprocals, poles, true});
    MatrixFunction function(resolvent_, {std::move(terms)});
    try {
      const Vector& answer = function.state({});
      std::copy(answer.begin(), answer.end(), x.begin());
    } catch (const LostInRounding&) {
      throw InputError("equation",
                       "the operator is singular, or so nearly that no solve can meet the "
                       "tolerance; change a coefficient or time.dt, or raise solver.tolerance");
    }
    error_ = function.error();
  }

  std::string name() const override { return "rational Krylov with a capacitance correction"; }
  std::optional<double> error() const override { return error_; }

 private:
  Resolvent resolvent_;
  double shift_;
  double factor_;
  double gap_;
  double error_ = 0;
};

}  // namespace

std::unique_ptr<LinearSolver> make_accurate_system(const Model& model, double shift, double factor,
                                                   Poll poll) {
  if (model.can_solve(shift, factor))
    return make_refined_system(model, shift, factor, std::move(poll));
  return std::make_unique<ProjectedSolver>(model, shift, factor, std::move(poll));
}

}  // namespace modejump
