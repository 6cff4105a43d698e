// A valid problem, sampled on its grid: what every method starts from.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solvers/problem/body/properties.hpp"
#include "solvers/problem/body/shape.hpp"

namespace modejump {

/// One of the problem's loads that is not zero.
struct AppliedLoad {
  enum class Role { source, value, gradient, flux };

  const Load* given = nullptr;
  Role role = Role::source;
  int boundary = -1;  ///< on which it acts, unless it is a source
  /// Scaled to the load's power. A source's is its mean over each point's part of the body.
  Field field;

  const Schedule& schedule() const { return given->schedule; }
};

/// Copies share their data. The problem must outlive them all, and stay as it is.
class Body {
 public:
  /// Collective. Throws InputError if the problem is meaningless, or the values of its fields are.
  Body(const Problem& problem);

  /// The most bytes that it holds.
  static double memory(const Problem& problem);

  const Problem& problem() const { return data_->problem; }
  const Grid& grid() const { return problem().grid; }
  const BodyShape& shape() const { return data_->shape; }
  const RegionLayout& layout() const { return shape().layout(); }
  const Properties& properties() const { return data_->properties; }
  const std::vector<AppliedLoad>& loads() const { return data_->loads; }
  const std::vector<Remark>& remarks() const { return data_->remarks; }

  /// Samples `field` on the grid's slab, with zero wherever there is no unknown.
  void sample_unknowns(const Field& field, double time, std::span<double> values) const;
  /// A boundary's transfer on each facet. Throws InputError where it is negative.
  std::vector<double> transfers(int boundary, const Facets& facets) const;
  /// Collective. The heat per unit time that a source, a flux or a gradient brings, before its
  /// schedule.
  double power(const AppliedLoad& load, double time) const;

 private:
  struct Data {
    explicit Data(const Problem& given);

    const Problem& problem;
    std::vector<Remark> remarks;
    BodyShape shape;
    Properties properties;
    std::vector<AppliedLoad> loads;
  };

  std::shared_ptr<const Data> data_;
};

/// Zeroes the nodes of Dirichlet and clamped walls in an array over `box`.
void clear_known_nodes(const Grid& grid, const Box& box, std::span<double> values);

}  // namespace modejump
