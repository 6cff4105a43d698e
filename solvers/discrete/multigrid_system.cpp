#include "solvers/discrete/multigrid_system.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

/// The errors of solves in time add up, and a flow is a small difference of values. Only a steady
/// field by itself can stop at the tolerance.
double accuracy_for(const Problem& problem) {
  if (problem.clock) return std::min(problem.tolerance / 100, 1e-12);
  const auto is_flow = [](const Probe& probe) { return probe.kind == Probe::Kind::flow; };
  const bool flows = std::any_of(problem.probes.begin(), problem.probes.end(), is_flow);
  return flows ? problem.tolerance / 1000 : problem.tolerance;
}

class MultigridSystem : public LinearSolver {
 public:
  MultigridSystem(const Network& network, const Multigrid& multigrid, double shift, double factor,
                  Poll poll)
      : network_(network),
        mass_factor_(shift + factor * network.polynomial().coefficient(0)),
        link_factor_(factor * network.polynomial().coefficient(1)),
        solver_(multigrid.solver(mass_factor_ / link_factor_, std::move(poll), link_factor_)) {
    if (std::isfinite(mass_factor_ / link_factor_) && std::isnormal(link_factor_)) return;
    throw InputError("equation", "the matrix overflows double precision; use other units");
  }

  void solve(std::span<const double> right, std::span<double> x) override {
    approximate(right, x, accuracy_for(network_.problem()));
  }

  void approximate(std::span<const double> right, std::span<double> x, double accuracy) override {
    solver_->approximate(right, x, accuracy);
    if (mass_factor_ == 0) return;

    // Multigrid leaves out the level of each floating piece, which follows from its heat alone.
    const Array& masses = network_.lattice().masses;
    const Pieces& pieces = network_.pieces();
    Vector levels = pieces.sums([&](Index i) { return masses[i] * right[i]; });
    for (Index p = 0; p < pieces.count(); ++p) {
      levels[p] = pieces[p].leak == 0 ? levels[p] / pieces[p].mass / mass_factor_ : 0;
    }
    pieces.for_each_point([&](Index i, Index p) { x[i] += levels[p]; });
  }

  std::string name() const override { return solver_->name(); }
  bool measures_error() const override { return true; }
  std::optional<double> error() const override { return solver_->error(); }

 private:
  const Network& network_;
  double mass_factor_;
  double link_factor_;
  std::unique_ptr<LinearSolver> solver_;
};

}  // namespace

bool suits_multigrid(const Problem& problem) {
  const Polynomial& polynomial = problem.polynomial;
  return problem.grid.rank() <= 3 && polynomial.degree() == 1 && polynomial.coefficient(0) >= 0 &&
         polynomial.coefficient(1) > 0;
}

std::unique_ptr<LinearSolver> make_multigrid_system(const Network& network,
                                                    const Multigrid& multigrid, double shift,
                                                    double factor, Poll poll) {
  return std::make_unique<MultigridSystem>(network, multigrid, shift, factor, std::move(poll));
}

}  // namespace modejump
