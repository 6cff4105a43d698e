#include "solvers/modal/forcing.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// Calls `visit(value, layer)` for each value of an array over `box`.
template <class Visit>
void for_each_by_layer(const Box& box, int axis, double* value, Visit visit) {
  const Index stride = box.stride(axis);
  for (const double* end = value + box.size(); value < end;) {
    for (Index layer = box.first[axis]; layer < box.first[axis] + box.count[axis]; ++layer) {
      for (Index i = 0; i < stride; ++i) visit(*value++, layer);
    }
  }
}

double sum_of_magnitudes(std::span<const double> values) {
  const Index size = std::ssize(values);
  double sum = 0;
#pragma omp parallel for simd reduction(+ : sum) if (parallel : size >= parallel_threshold)
  for (Index i = 0; i < size; ++i) sum += std::abs(values[i]);
  return sum;
}

class TermBuilder {
 public:
  TermBuilder(const SeparableProblem& problem, const Transform& transform, const ForcingTerm& term,
              Instant instant)
      : problem_(problem),
        grid_(problem.grid),
        transform_(transform),
        term_(term),
        instant_(instant) {}

  ForcingScale build(std::span<double> coefficients) {
    if (term_.sources.empty()) {
      fill(coefficients, 0);
    } else {
      sum_sources(coefficients.first(grid_.slab().size()));
      const auto sizes = level_layers(grid_.slab(), coefficients.data());
      transform_.forward(coefficients);
      scale_layers(transform_.spectrum().modes(), sizes, coefficients.data());
    }
    for (const ModalLoad* wall : term_.walls) add_face(*wall, coefficients);
    clear_known_nodes(grid_, transform_.spectrum().modes(), coefficients);
    const auto points = static_cast<double>(grid_.points().size());
    return {ranks::reduce(scale_.sources, ranks::Reduction::sum) / points, scale_.walls / points};
  }

 private:
  Field field_of(const ModalLoad& load) const {
    return term_.schedule != nullptr
               ? load.field
               : load.field.scaled(problem_.body.problem().factor(load.schedule(), instant_));
  }

  /// Collective. A transform takes lines in pairs, which share their rounding errors, and a poor
  /// conductor would magnify those of a good one's load. So a stack's layers are first brought to
  /// one size. Returns what they were divided by.
  std::vector<double> level_layers(const Box& box, double* values) const {
    if (!problem_.stack) return {};
    const int axis = problem_.stack->axis;
    std::vector<double> sizes(grid_.axes[axis].points());
    for_each_by_layer(box, axis, values, [&](double value, Index layer) {
      if (std::abs(value) > sizes[layer]) sizes[layer] = std::abs(value);
    });
    ranks::reduce(sizes, ranks::Reduction::maximum);
    for_each_by_layer(box, axis, values, [&](double& value, Index layer) {
      if (value != 0) value /= sizes[layer];
    });
    return sizes;
  }

  void scale_layers(const Box& box, const std::vector<double>& factors, double* values) const {
    if (factors.empty()) return;
    for_each_by_layer(box, problem_.stack->axis, values,
                      [&](double& value, Index layer) { value *= factors[layer]; });
  }

  /// Across a stack, what a wall conducts is in proportion to each layer's conductivity.
  std::vector<double> conducted_by_layer() const {
    const Stack& stack = *problem_.stack;
    const Axis& axis = grid_.axes[stack.axis];
    std::vector<double> factors(axis.points());
    for (Index i = 0; i < stack.size(); ++i)
      factors[axis.first_unknown() + i] = stack.lateral[i] / stack.volume[i];
    return factors;
  }

  void sum_sources(std::span<double> sum) {
    const auto sample = [&](const ModalLoad* source, std::span<double> values) {
      problem_.body.sample_unknowns(field_of(*source), instant_.time, values);
      scale_.sources += sum_of_magnitudes(values);
    };
    sample(term_.sources[0], sum);
    if (term_.sources.size() == 1) return;
    Array values(std::ssize(sum));
    for (const ModalLoad* source : std::span(term_.sources).subspan(1)) {
      sample(source, values);
      for (Index i = 0; i < values.size(); ++i) sum[i] += values[i];
    }
  }

  /// Along its own axis b is a unit vector, whose coefficients are known. Transforming it there
  /// instead would spread the rounding error of entries of size 1 / h^2 over the slow modes.
  void add_face(const ModalLoad& load, std::span<double> coefficients) {
    const Face face = *load.face;
    const Axis& axis = grid_.axes[face.axis];
    const Patch patch = Patch::on_face(grid_, grid_.points(), face);
    Array data(patch.box.size());
    field_of(load).sample(patch, instant_.time, data);
    if (problem_.stack && !axis.layered && load.applied->role != AppliedLoad::Role::flux) {
      scale_layers(patch.box, conducted_by_layer(), data.data());
    }
    const Index beside = axis.first_unknown() + face.side * (axis.unknowns() - 1);
    const double gain = axis.conductivity * wall_gain(axis, face.side);
    const double weight = gain / (axis.spacing() * axis.weight(beside));
    const double mean_volume = axis.measure(axis.origin, axis.size) / axis.cells;
    scale_.walls += (axis.uniform() ? weight : gain / mean_volume) * sum_of_magnitudes(data);
    const auto sizes = level_layers(patch.box, data.data());
    transform_.forward_face(face.axis, data);
    scale_layers(patch.box, sizes, data.data());

    const Spectrum& spectrum = transform_.spectrum();
    const AxisBasis& basis = spectrum.basis(face.axis);
    Array unit(axis.points());
#pragma omp parallel for if (unit.size() >= parallel_threshold)
    for (Index slot = 0; slot < unit.size(); ++slot) {
      unit[slot] = weight * basis.coefficient_of_unit(slot, beside);
    }

    const Polynomial quotient = problem_.polynomial.quotient();
    spectrum.for_each_row([&](const ModeRow& row) {
      Point on_face = row.start;
      on_face[face.axis] = 0;
      const double* across = &data[patch.box.offset(on_face)];
      const double* along = &unit[row.start[face.axis]];
      const double fixed = face.axis == 0 ? *across : *along;
      const double* varying = face.axis == 0 ? along : across;
      ModeRow::Values q;
      row.evaluate(quotient, q);
      for (Index i = 0; i < row.count; ++i)
        coefficients[row.offset + i] += q[i] * fixed * varying[i];
    });
  }

  const SeparableProblem& problem_;
  const Grid& grid_;
  const Transform& transform_;
  const ForcingTerm& term_;
  Instant instant_;
  ForcingScale scale_;
};

}  // namespace

std::vector<ForcingTerm> forcing_terms(const SeparableProblem& problem) {
  static const Schedule constant;
  std::vector<ForcingTerm> terms;
  const auto term_for = [&](const ModalLoad& load) -> ForcingTerm& {
    const Schedule* schedule = !problem.clock           ? &constant
                               : load.field.uses_time() ? nullptr
                                                        : &load.schedule();
    for (ForcingTerm& term : terms) {
      if (term.schedule == schedule) return term;
      if (term.schedule != nullptr && schedule != nullptr && *term.schedule == *schedule)
        return term;
    }
    return terms.emplace_back(ForcingTerm{schedule});
  };
  for (const ModalLoad& load : problem.loads) {
    ForcingTerm& term = term_for(load);
    (load.face ? term.walls : term.sources).push_back(&load);
  }
  return terms;
}

ForcingScale modal_forcing(const SeparableProblem& problem, const Transform& transform,
                           const ForcingTerm& term, Instant instant,
                           std::span<double> coefficients) {
  return TermBuilder(problem, transform, term, instant).build(coefficients);
}

}  // namespace modejump
