// A problem after discretisation in space, in whatever coordinates suit its solver:
//   du/dt + B u = F.
// W B is symmetric for a positive diagonal W.
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "solvers/discrete/probe_stencil.hpp"
#include "solvers/linear/basis.hpp"
#include "solvers/linear/linear_solver.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

class Model {
 public:
  explicit Model(Body body);
  virtual ~Model() = default;

  const Body& body() const { return body_; }
  const Problem& problem() const { return body_.problem(); }
  const std::vector<ProbeStencil>& stencils() const { return stencils_; }
  /// The number of coordinates.
  virtual Index size() const = 0;

  /// `points` covers the grid, with zero wherever there is no unknown.
  virtual Vector from_points(Vector points) const = 0;
  /// Sets the unknowns among `points`, and the others to zero.
  virtual void to_points(std::span<const double> x, std::span<double> points) const = 0;
  Vector sample(const Field& field, double time) const;
  /// What a load adds to F, without its schedule.
  virtual Vector forcing(const AppliedLoad& load, double time) const = 0;
  /// The sum over the taps of one of the problem's probes.
  virtual double tap_sum(int probe, std::span<const double> x) const = 0;
  /// Turns each probe's sum over its taps into its value. Throws RunError on overflow.
  void finish_probes(Instant instant, std::span<double> values) const;

  /// y = B x; they must not overlap.
  virtual void apply(std::span<const double> x, std::span<double> y) const = 0;
  /// The diagonal of W, which is 0 at a coordinate that is always 0. Empty for the identity.
  virtual std::span<const double> weights() const { return {}; }
  /// x' W B v for each v.
  virtual Vector products(std::span<const double> x, BasisView basis) const;
  /// No eigenvalue of B lies outside the lowest and the highest.
  virtual SpectrumBounds bounds() const = 0;

  /// Whether `shifted` can take these.
  virtual bool can_solve(double /*shift*/, double /*factor*/) const { return true; }
  /// Whether its solvers iterate, so that a solve costs much, and more for each digit.
  virtual bool iterates() const { return false; }
  /// Solves (shift + factor B) x = r. The model must outlive the result.
  virtual std::unique_ptr<LinearSolver> shifted(double shift, double factor, Poll poll) const = 0;

  /// Of the body. A piece floats if it touches no leak; a constant on it is then an eigenvector.
  virtual Index floating_pieces() const { return 0; }
  /// Their common eigenvalue.
  virtual double floating_rate() const { return 0; }
  /// Removes the mean of x from each floating piece, and returns those means as a vector.
  virtual Vector take_floating_part(std::span<double> x) const { return Vector(x.size()); }
  /// Throws InputError if a floating piece gains or loses heat for ever, so is never steady.
  /// Otherwise returns how many pieces have no level of their own, unless that is the whole body.
  virtual Index require_balance() const { return 0; }

 private:
  Body body_;
  std::vector<ProbeStencil> stencils_;
};

/// About the least distance between the lowest eigenvalues of a box of the first cell's material;
/// positive.
double spectral_gap(const Body& body);

/// F, as a sum of vectors with factors in time.
class RightSide {
 public:
  /// The loads that share the schedule of `load`, or that one alone if its field uses time.
  struct Term {
    const AppliedLoad* load = nullptr;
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
