#include "solvers/discrete/integrals.hpp"

#include <fmt/core.h>

#include <numeric>
#include <optional>

#include "solvers/discrete/point_evaluator.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// The face whose flow has to make up for the reaction in its known nodes.
std::optional<Face> reacting_face(const Problem& problem, const Probe& probe) {
  if (!problem.reaction || probe.kind != Probe::Kind::flow) return std::nullopt;
  const Face face = *problem.find_face(*probe.of);
  return problem.grid.axes[face.axis].has_known_node(face.side) ? std::optional(face)
                                                                : std::nullopt;
}

/// Over this rank's part of the body, of the integrand or of its magnitude.
double integrate(const Body& body, const PointEvaluator& integrand, const double* u,
                 bool magnitude = false) {
  const Grid& grid = body.grid();
  const BodyShape& shape = body.shape();
  const Box slab = grid.slab();
  double cell = 1;
  for (const Axis& axis : grid.axes) cell *= axis.spacing();
  std::vector<double> weights(slab.count[0]);
  for (Index i = 0; i < slab.count[0]; ++i) weights[i] = cell * grid.axes[0].weight(i);
  std::vector<long double> sums(Chunk::number(slab.size()));
  for_each_chunk(slab.size(), [&](Chunk chunk) {
    Chunk::Values values;
    integrand.evaluate(chunk, u + chunk.offset, values.data());
    for (Index i = 0; magnitude && i < chunk.count; ++i) values[i] = std::abs(values[i]);
    long double sum = 0;
    chunk.for_each_row(slab, [&](Chunk part, Point point) {
      const double* row = &values[part.offset - chunk.offset];
      const double across = grid.weight(point, 1);
      if (shape.mask().empty()) {
        sum += across * std::transform_reduce(row, row + part.count, &weights[point[0]], 0.0);
        return;
      }
      for (Index i = 0; i < part.count; ++i, ++point[0]) {
        if (!shape.contains(part.offset + i)) continue;
        sum += row[i] * (shape.layout().has_voids() ? shape.volume({grid, point})
                                                    : across * weights[point[0]]);
      }
    });
    sums[chunk.offset / Chunk::longest] = sum;
  });
  return static_cast<double>(std::accumulate(sums.begin(), sums.end(), 0.0L));
}

class IntegratingSolver : public Solver {
 public:
  IntegratingSolver(Body body, std::unique_ptr<Solver> solver)
      : body_(std::move(body)), slab_(body_.grid().slab()), solver_(std::move(solver)) {
    const Problem& problem = body_.problem();
    for (int p = 0; p < std::ssize(problem.probes); ++p) {
      const auto face = reacting_face(problem, problem.probes[p]);
      const auto& function = face ? problem.reaction : problem.probes[p].integrand;
      if (!function) continue;
      integrals_.push_back({p, face, {problem.grid, function}});
      if (function->uses_differences() && !differences_) differences_.emplace(body_);
    }
  }

  bool jumps() const override { return solver_->jumps(); }
  Instant step_beyond(Instant after, Instant limit) override {
    return solver_->step_beyond(after, limit);
  }
  Statistics snapshot(Instant instant, std::span<double> values) override {
    return solver_->snapshot(instant, values);
  }
  Crossing first_crossing(int probe, Threshold threshold, Instant last) override {
    return solver_->first_crossing(probe, threshold, last);
  }
  SolverReport report() const override { return solver_->report(); }

  void probe(Instant instant, std::span<double> values) override {
    solver_->probe(instant, values);
    if (u_.absent()) u_ = Array(slab_.size());
    solver_->snapshot(instant, u_);
    if (differences_) {
      differences_->set_walls(wall_loads(body_, instant));
      differences_->look_at(u_.data());
    }
    for (auto& [probe, face, integrand] : integrals_) {
      integrand.prepare(instant.time, differences_ ? &*differences_ : nullptr);
      const double sum =
          face ? -over_known_nodes(integrand, *face) : integrate(body_, integrand, u_.data());
      values[probe] += ranks::reduce(sum, ranks::Reduction::sum);
      if (std::isfinite(values[probe])) continue;
      throw RunError(fmt::format(
          "probe \"{}\" is not finite at t = {:.10g}; make {} finite for every u of the solution, "
          "on the walls too",
          body_.problem().probes[probe].name, instant.time,
          face ? "equation.reaction" : "its integral's expression"));
    }
  }

 private:
  struct Integral {
    int probe;
    std::optional<Face> face;
    PointEvaluator integrand;
  };

  /// Faces that meet share a node by their areas.
  double over_known_nodes(const PointEvaluator& integrand, Face face) const {
    const Grid& grid = body_.grid();
    const Box nodes = slab_.with(face.axis, face.side * grid.axes[face.axis].cells, 1);
    double sum = 0;
    nodes.within(slab_).for_each([&](const Point& node) {
      const double value = integrand.at(slab_.offset(node), u_[slab_.offset(node)]);
      double areas = 0;
      for (const int holder : body_.shape().holders(node)) {
        areas += grid.axes[face.axis].spacing() / grid.axes[holder / 2].spacing();
      }
      sum += value * body_.shape().volume({grid, node}) / areas;
    });
    return sum;
  }

  Body body_;
  Box slab_;
  std::unique_ptr<Solver> solver_;
  std::vector<Integral> integrals_;
  std::optional<Differences> differences_;
  Array u_;
};

}  // namespace

bool has_integrals(const Problem& problem) {
  return std::any_of(problem.probes.begin(), problem.probes.end(), [&](const Probe& probe) {
    return probe.integrand || reacting_face(problem, probe);
  });
}

double integral_gain(const Body& body, const Probe& probe, Instant instant,
                     std::span<const double> u, double size) {
  std::optional<Differences> differences;
  if (probe.integrand->uses_differences()) {
    differences.emplace(body).set_walls(wall_loads(body, instant));
    differences->look_at(u.data());
  }
  const auto total = [&](std::shared_ptr<const PointFunction> function) {
    PointEvaluator evaluator(body.grid(), std::move(function));
    evaluator.prepare(instant.time, differences ? &*differences : nullptr);
    const double sum = integrate(body, evaluator, u.data(), true);
    return std::isfinite(sum) ? sum : 0;
  };
  const auto slope = [&](int place) { return total(probe.integrand->derivative(place)); };
  double gain = slope(argument::u) + (size > 0 ? total(probe.integrand) / size : 0);
  for (int a = 0; differences && a < body.grid().rank(); ++a) {
    const double h = body.grid().axes[a].spacing();
    gain += (slope(argument::gradient + a) + 8 * size / h * slope(argument::grad2)) / h;
  }
  return gain;
}

std::unique_ptr<Solver> with_integrals(const Body& body, std::unique_ptr<Solver> solver) {
  if (!has_integrals(body.problem())) return solver;
  return std::make_unique<IntegratingSolver>(body, std::move(solver));
}

}  // namespace modejump
