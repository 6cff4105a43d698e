#include "solvers/nonlinear/system.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <bit>
#include <utility>

namespace modejump {
namespace {

/// Infinite if a value is not finite: as integers, the bits of magnitudes rise to infinity and NaN.
WIDE_VECTORS double largest_in(const double* values, Index count) {
  std::int64_t bits = 0;
  for (Index i = 0; i < count; ++i) {
    bits = std::max(bits, std::bit_cast<std::int64_t>(values[i]) & INT64_MAX);
  }
  const auto largest = std::bit_cast<double>(bits);
  return std::isnan(largest) ? HUGE_VAL : largest;
}

/// The largest of the magnitudes that the threads show it.
class Largest {
 public:
  void look_at(const double* values, Index count) {
    double& own = parts_[spacing * omp_get_thread_num()];
    own = std::max(own, largest_in(values, count));
  }
  double on_all_ranks() const {
    return ranks::reduce(largest_in(parts_.data(), std::ssize(parts_)), ranks::Reduction::maximum);
  }

 private:
  static constexpr Index spacing = 16;  ///< keeps the threads out of each other's cache lines
  std::vector<double> parts_ = std::vector<double>(spacing * omp_get_max_threads());
};

bool has_wall_images(const SeparableProblem& view) {
  const auto& g = view.body.problem().laplacian_of;
  return g && !wall_loads_of(*g, view.body, view.clock ? view.clock->first() : Instant{}).empty();
}

}  // namespace

SemilinearSystem::SemilinearSystem(SeparableProblem view)
    : separable_(std::move(view)),
      transform_(separable_.grid),
      modes_(transform_.spectrum(), separable_.polynomial.scaled(1 / separable_.capacity)),
      loads_(separable_, transform_),
      reaction_(NonlinearTerm::reaction(problem())),
      laplacian_of_(NonlinearTerm::laplacian_of(problem())) {
  if (reaction_ && laplacian_of_) g_ = make_array();
  if (has_wall_images(separable_)) walls_ = make_array();
  if (reaction_ && problem().reaction->uses_differences()) {
    differences_.emplace(separable_.body);
    spare_ = make_array();
  }
}

int SemilinearSystem::fields(const SeparableProblem& view) {
  const Problem& given = view.body.problem();
  const bool differences = given.reaction && given.reaction->uses_differences();
  return static_cast<int>(forcing_terms(view).size()) + (view.must_march() ? 2 : 0) +
         (given.reaction && given.laplacian_of ? 1 : 0) + (differences ? 1 : 0) +
         (has_wall_images(view) ? 1 : 0);
}

Array SemilinearSystem::initial() const {
  Array u = make_array();
  const double start = separable_.clock ? separable_.clock->start : 0;
  separable_.body.sample_unknowns(separable_.initial(), start,
                                  std::span(u.data(), separable_.grid.slab().size()));
  transform_.forward(u);
  return u;
}

double SemilinearSystem::largest(Array& coefficients) const {
  Largest largest;
  if (transform_.has_tiles()) {
    transform_.visit_tiles(coefficients, false, [&](Index, std::span<double> values) {
      largest.look_at(values.data(), std::ssize(values));
    });
  } else {
    transform_.inverse(coefficients);
    for_each_chunk(separable_.grid.slab().size(),
                   [&](Chunk chunk) { largest.look_at(&coefficients[chunk.offset], chunk.count); });
  }
  return largest.on_all_ranks();
}

/// b(g) is the forcing that such data would give under P = A.
void SemilinearSystem::update_walls(Instant instant) {
  const auto varies = [](const ModalLoad& load) {
    return load.face && (load.field.uses_time() || !is_constant(load.schedule()));
  };
  const PointFunction& g = *problem().laplacian_of;
  const bool moves = g.uses(argument::time) ||
                     std::any_of(separable_.loads.begin(), separable_.loads.end(), varies);
  if (walls_instant_ && (walls_instant_ == instant || !moves)) return;
  walls_instant_ = instant;

  SeparableProblem plain = separable_;
  plain.polynomial = {0, 1};
  plain.loads.clear();
  for (const WallLoad& load : wall_loads_of(g, plain.body, instant)) {
    const Axis& axis = plain.grid.axes[load.face.axis];
    const double factor = axis.fixes_value(load.face.side) ? 1 : axis.beta[load.face.side];
    plain.loads.push_back({.field = load.field.scaled(factor), .face = load.face});
  }
  const Schedule constant;
  ForcingTerm term{&constant};
  for (const ModalLoad& load : plain.loads) term.walls.push_back(&load);
  modal_forcing(plain, transform_, term, instant, walls_);
}

void SemilinearSystem::visit_points(Array& coefficients, const PointWork& work) {
  ++stages_;
  const bool in_place = problem().is_nonlinear() && !differences_ && g_.absent();
  if (in_place && !work.numbers_chunks && transform_.has_tiles()) {
    static_assert(Transform::widest_tile <= Chunk::longest);
    work.prepare(nullptr);
    return transform_.visit_tiles(coefficients, true, [&](Index offset, std::span<double> values) {
      double* own = values.data();
      work.terms({offset, std::ssize(values)}, own, reaction_ ? nullptr : own,
                 reaction_ ? own : nullptr);
    });
  }
  const Box slab = separable_.grid.slab();
  transform_.inverse(coefficients);
  if (differences_) {
    differences_->fill_known_nodes(coefficients);
    differences_->look_at(coefficients.data());
  }
  work.prepare(differences_ ? &*differences_ : nullptr);
  Array& g = reaction_ ? g_ : coefficients;
  Array& reaction = differences_ ? spare_ : coefficients;
  for_each_chunk(slab.size(), [&](Chunk chunk) {
    work.terms(chunk, &coefficients[chunk.offset], laplacian_of_ ? &g[chunk.offset] : nullptr,
               reaction_ ? &reaction[chunk.offset] : nullptr);
  });
  if (!problem().is_nonlinear()) return fill(coefficients, 0);
  if (differences_) std::swap(coefficients, spare_);
  for (Array* term : {&coefficients, &g_}) {
    if (term->absent()) continue;
    clear_known_nodes(separable_.grid, slab, *term);
    transform_.forward(*term);
  }
}

void SemilinearSystem::map(Array& coefficients, const PointWork& work) {
  with_walls_ = false;
  if (differences_) differences_->set_walls({});
  visit_points(coefficients, work);
}

double SemilinearSystem::evaluate(Instant instant, Array& coefficients, const PointWork* also) {
  with_walls_ = true;
  if (!walls_.absent()) update_walls(instant);
  if (differences_) differences_->set_walls(wall_loads(separable_.body, instant));
  Largest largest;
  const auto prepare = [&](const Differences* differences) {
    if (also != nullptr) also->prepare(differences);
    if (reaction_) reaction_->prepare(instant.time, differences);
    if (laplacian_of_) laplacian_of_->prepare(instant.time, nullptr);
  };
  const auto terms = [&](Chunk chunk, const double* u, double* g, double* reaction) {
    largest.look_at(u, chunk.count);
    if (also != nullptr) also->terms(chunk, u, nullptr, nullptr);
    if (g != nullptr) laplacian_of_->evaluate(chunk, u, g);
    if (reaction != nullptr) reaction_->evaluate(chunk, u, reaction);
  };
  visit_points(coefficients, {prepare, terms, also != nullptr && also->numbers_chunks});
  if (reaction_) reaction_->check_for_pole(instant.level);
  if (laplacian_of_) laplacian_of_->check_for_pole(instant.level);
  return largest.on_all_ranks();
}

std::string SemilinearSystem::find_undefined(Instant instant, Array& coefficients) {
  const Grid& grid = separable_.grid;
  const Box slab = grid.slab();
  transform_.inverse(coefficients);
  if (differences_) {
    differences_->set_walls(wall_loads(separable_.body, instant));
    differences_->fill_known_nodes(coefficients);
    differences_->look_at(coefficients.data());
  }
  for (auto* term : {&reaction_, &laplacian_of_}) {
    if (!*term) continue;
    (*term)->prepare(instant.time, differences_ ? &*differences_ : nullptr);
    double first = HUGE_VAL;
    grid.unknowns().within(slab).for_each([&](const Point& point) {
      const Index at = slab.offset(point);
      if (std::isinf(first) && !std::isfinite((*term)->at(at, coefficients[at])))
        first = grid.points().offset(point);
    });
    first = ranks::reduce(first, ranks::Reduction::minimum);
    if (std::isinf(first)) continue;
    const Point point = grid.points().point(static_cast<Index>(first));
    const double u = ranks::reduce(slab.contains(point) ? coefficients[slab.offset(point)] : 0,
                                   ranks::Reduction::sum);
    return fmt::format("{} is not finite at {}, where u = {:.6g}", (*term)->key(),
                       Patch{&grid, slab}.describe(point), u);
  }
  return {};
}

}  // namespace modejump
