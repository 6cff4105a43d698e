#include "solvers/krylov/krylov.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "solvers/krylov/jump.hpp"
#include "solvers/modal/forcing.hpp"
#include "solvers/stepped/stepped.hpp"
#include "solvers/stepped/time_loop.hpp"
#include "solvers/time/response.hpp"

namespace modejump {
namespace {

std::vector<Jump::Term> only(Jump::Term term) {
  std::vector<Jump::Term> terms;
  terms.push_back(std::move(term));
  return terms;
}

/// A term whose f is a plain function of an eigenvalue and an instant.
template <class Function>
Jump::Term plain_term(Vector start, Function function) {
  return {std::move(start), [function](const Vector& eigenvalues) {
            return [function, eigenvalues](Instant instant) {
              Vector f = eigenvalues;
              for (double& value : f) value = function(value, instant);
              return f;
            };
          }};
}

Jump::Term free_term(const Problem& problem, Vector start) {
  return plain_term(std::move(start), [&problem](double eigenvalue, Instant instant) {
    return free_response(*problem.clock, eigenvalue / problem.capacity, instant);
  });
}

Jump::Term forced_term(Operator& op, const Load& load, Vector forcing) {
  scale(1 / op.problem().capacity, forcing);
  const auto response_at = [&op, &load](Vector rates) {
    for (double& rate : rates) rate /= op.problem().capacity;
    return [response = ForcedResponse(*op.problem().clock, load.schedule, std::move(rates),
                                      [&op](Level) { op.poll(); })](Instant instant) mutable {
      const auto values = response.at(instant);
      return Vector(values.begin(), values.end());
    };
  };
  return {std::move(forcing), response_at, true, &load};
}

/// Where the hinged part of shift + factor B is not definite, 1 / x is one more function to jump
/// to.
class ProjectedSolver : public LinearSolver {
 public:
  ProjectedSolver(Operator& op, double shift, double factor)
      : operator_(op), shift_(shift), factor_(factor) {}

  void solve(std::span<const double> right, std::span<double> x) override {
    const auto reciprocal = [this](double eigenvalue, Instant) {
      const double pivot = shift_ + factor_ * eigenvalue;
      return 1 / (pivot != 0 ? pivot : 1e-20 * factor_ * operator_.gap());
    };
    Jump::Term term = plain_term({right.begin(), right.end()}, reciprocal);
    term.forcing = true;
    Jump jump(operator_, only(std::move(term)));
    const auto& clock = operator_.problem().clock;
    try {
      const Vector answer = jump.state(clock ? clock->at(1) : Instant{});
      std::copy(answer.begin(), answer.end(), x.begin());
    } catch (const LostInRounding&) {
      throw InputError("equation",
                       "the operator is singular, or so nearly that no solve can meet the "
                       "tolerance; change a coefficient or time.dt, or raise solver.tolerance");
    }
    error_ = jump.error();
  }

  std::string name() const override { return "rational Krylov with a capacitance correction"; }
  std::optional<double> error() const override { return error_; }

 private:
  Operator& operator_;
  double shift_;
  double factor_;
  double error_ = 0;
};

std::unique_ptr<LinearSolver> make_system(Operator& op, double shift, double factor) {
  if (op.solves_directly(shift, factor)) return op.system(shift, factor);
  return std::make_unique<ProjectedSolver>(op, shift, factor);
}

class KrylovSolver : public Solver {
 public:
  KrylovSolver(const Problem& problem, Progress progress)
      : problem_(problem), operator_(problem, std::move(progress)), jump_(operator_, terms()) {}

  bool jumps() const override { return true; }

  Statistics snapshot(Instant instant, std::span<double> values) override {
    const Model& model = operator_.model();
    if (problem_.is_initial(instant)) return initial_snapshot(problem_, model.body(), values);
    model.to_points(jump_.state(instant), values);
    const Statistics statistics =
        SnapshotFinisher(problem_, model.body(), instant, values).finish_all();
    if (problem_.clock->theta(instant.level - 1) == 0.5 && (!ringing_ || instant < *ringing_) &&
        swing(instant) > visible_ringing * std::max(-statistics.minimum, statistics.maximum)) {
      ringing_ = instant;
    }
    return statistics;
  }

  void probe(Instant instant, std::span<double> values) override {
    if (values.empty()) return;
    if (!problem_.is_initial(instant)) jump_.tap_sums(instant, values);
    operator_.model().finish_probes(instant, values);
  }

  SolverReport report() const override {
    return {problem_.mask ? "rational Krylov with sparse Cholesky"
                          : "rational Krylov with a capacitance correction",
            operator_.solves(), jump_.error(), 0, ringing_};
  }

 private:
  std::vector<Jump::Term> terms() {
    const Model& model = operator_.model();
    auto all = only(free_term(problem_, model.sample(problem_.initial, problem_.clock->start)));
    for (RightSide::Term& term : RightSide(model).release()) {
      all.push_back(forced_term(operator_, *term.load, std::move(term.values)));
    }
    return all;
  }

  /// Half of what Crank-Nicolson's sign-changing modes would move in the step after next.
  double swing(Instant instant) const {
    const auto swinging = [&](const Jump::Term& term, double eigenvalue, double now, double data) {
      const double rate = eigenvalue / problem_.capacity;
      const double z = rate * problem_.clock->dt;
      if (z <= 2) return 0.0;
      if (term.load != nullptr) now -= problem_.factor(*term.load, instant) * data / rate;
      return now * (z - 2) / (z + 2) * z / (z + 2);
    };
    Vector points(problem_.grid.points().size());
    operator_.model().to_points(jump_.filtered(swinging), points);
    return largest_magnitude(points);
  }

  const Problem& problem_;
  Operator operator_;
  Jump jump_;
  std::optional<Instant> ringing_;
};

class KrylovInverse : public Inverse {
 public:
  KrylovInverse(const Problem& problem, std::optional<Level> steps)
      : problem_(problem), operator_(problem, {}), steps_(steps) {
    const Model& model = operator_.model();
    Vector ones(problem.grid.points().size());
    sample_unknowns(1, problem.grid, model.body(), 0, ones);
    for (Index i = 0; i < std::ssize(ones); ++i) {
      if (ones[i] != 0) offsets_.push_back(i);
    }
    if (steps) return;
    if (model.floats() && problem.polynomial.coefficient(0) == 0) {
      throw InputError("equation",
                       "the body is insulated, so the operator has no inverse; give a wall a "
                       "dirichlet or robin condition, or the polynomial a constant term");
    }
    system_ = make_system(operator_, 0, 1);
  }

  Index size() const override { return std::ssize(offsets_); }

  double entry(Index row, Index column) override { return find(column)[offsets_[row]]; }

  void column(Index column, std::span<double> values) override {
    const Vector& points = find(column);
    for (Index i = 0; i < size(); ++i) values[i] = points[offsets_[i]];
  }

 private:
  const Vector& find(Index column) {
    if (found_ == column) return points_;
    found_.reset();
    points_.assign(problem_.grid.points().size(), 0.0);
    points_[offsets_[column]] = 1;
    if (steps_ != 0) {
      const Model& model = operator_.model();
      model.to_points(multiply(model.from_points(points_)), points_);
    }
    found_ = column;
    return points_;
  }

  Vector multiply(Vector x) {
    if (!steps_) {
      system_->solve(Vector(x), x);
      return x;
    }
    // A column beside a corner, or in a piece that cools fast, is tiny next to the others.
    constexpr double least_share = 1e-3;
    return Jump(operator_, only(free_term(problem_, std::move(x))), least_share)
        .state(problem_.clock->at(*steps_));
  }

  const Problem& problem_;
  Operator operator_;
  std::optional<Level> steps_;
  std::vector<Index> offsets_;  ///< of the unknowns among the points
  std::unique_ptr<LinearSolver> system_;
  std::optional<Index> found_;
  Vector points_;  ///< the column last found
};

}  // namespace

std::unique_ptr<Solver> make_krylov_solver(const Problem& problem, Progress progress) {
  if (problem.clock && !problem.must_march()) {
    return std::make_unique<KrylovSolver>(problem, std::move(progress));
  }
  const auto op = std::make_shared<Operator>(problem, std::move(progress));
  return make_time_loop(
      {op, &op->model()},
      [op](double shift, double factor, const Poll&) { return make_system(*op, shift, factor); },
      [op](Level level) { op->report(level); });
}

double krylov_memory(const Problem& problem) {
  const double field = 8.0 * problem.grid.points().size();
  const double one_system =
      problem.mask ? stepped_memory(problem, LinearSolverKind::cholesky) : field;
  const double fixed = Transform::memory(problem.grid, 1) + (6 + problem.loads().size()) * field;
  if (!problem.clock || problem.must_march()) return fixed + one_system;
  // What spaces and poles come to in practice. Crank-Nicolson must resolve the whole spectrum.
  const std::size_t terms = forcing_terms(problem).size() + (problem.initial.is_zero() ? 0 : 1) +
                            (problem.outside.field.is_zero() ? 0 : 1);
  const bool wide = problem.clock->scheme == Scheme::crank_nicolson;
  return fixed + (wide ? 6 : 4) * one_system + (20 + terms * (wide ? 150 : 80)) * field;
}

std::unique_ptr<Inverse> make_krylov_inverse(const Problem& problem, std::optional<Level> steps) {
  return std::make_unique<KrylovInverse>(problem, steps);
}

}  // namespace modejump
