// A problem after discretisation in space, in whatever coordinates suit its solver:
//   m du/dt + B u = F,  B = P(A) + the clamped walls' diagonal,  F = sources + Q(A) b.
// W B is symmetric for a positive diagonal W.
#pragma once

#include <optional>
#include <vector>

#include "solvers/linear/sparse_matrix.hpp"
#include "solvers/problem/probe_stencil.hpp"

namespace modejump {

class Model {
 public:
  explicit Model(const Problem& problem);
  virtual ~Model() = default;

  const Problem& problem() const { return problem_; }
  const Body& body() const { return body_; }
  const std::vector<ProbeStencil>& stencils() const { return stencils_; }
  /// The number of coordinates.
  virtual Index size() const = 0;

  /// `points` covers the grid, with zero wherever there is no unknown.
  virtual Vector from_points(Vector points) const = 0;
  /// Sets the unknowns among `points`; the others become zero or stay as they are.
  virtual void to_points(std::span<const double> x, std::span<double> points) const = 0;
  Vector sample(const Field& field, double time) const;
  /// What one of the problem's loads adds to F, without its schedule.
  virtual Vector forcing(const Load& load, double time) const = 0;
  /// The sum over a probe's taps.
  virtual double tap_sum(const ProbeStencil& stencil, std::span<const double> x) const = 0;
  /// Turns each probe's sum over its taps into its value. Throws RunError on overflow.
  void finish_probes(Instant instant, std::span<double> values) const;

  /// y = B x; they must not overlap.
  virtual void apply(std::span<const double> x, std::span<double> y) const = 0;
  /// x = W x
  virtual void weigh(std::span<double> /*x*/) const {}

  /// Whether no wall holds or cools the body. Then a constant is an eigenvector of B, with c0.
  /// Every piece of a body that is not the whole box touches a known node, so it cannot float.
  virtual bool floats() const { return false; }
  /// Throws InputError if a floating body with c0 = 0 gains or loses heat, so is never steady.
  virtual void require_balance() const {}

 private:
  const Problem& problem_;
  Body body_;
  std::vector<ProbeStencil> stencils_;
};

/// F, as a sum of vectors with factors in time.
class RightSide {
 public:
  /// The loads that share the schedule of `load`, or that one alone if its field uses time.
  struct Term {
    const Load* load = nullptr;
    Vector values;
    std::optional<Instant> sampled;
  };

  explicit RightSide(const Model& model);

  /// sum += weight F(instant). With weight 0, F need not be finite there.
  void add(double weight, Instant instant, std::span<double> sum);
  std::vector<Term> release() { return std::move(terms_); }

 private:
  const Model& model_;
  std::vector<Term> terms_;
};

}  // namespace modejump
