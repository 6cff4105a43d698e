// A function of the solution at a point: a nonlinear term, or what a probe integrates.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>

#include "solvers/problem/limits.hpp"

namespace modejump {

/// A value for each point, or one for all of them.
struct Operand {
  const double* values = nullptr;
  bool uniform = false;
};

/// The places of the arguments. The coordinates come first.
namespace argument {
constexpr int time = limits::axes;
constexpr int u = time + 1;
constexpr int gradient = u + 1;  ///< the first of the central differences, one for each axis
constexpr int grad2 = gradient + limits::axes;
constexpr int count = grad2 + 1;
}  // namespace argument

using Arguments = std::array<Operand, argument::count>;

class PointFunction {
 public:
  /// Reads only the arguments that the function uses, may write over one of them, and never throws.
  using Kernel = std::function<void(const Arguments& arguments, std::span<double> results)>;

  virtual ~PointFunction() = default;
  virtual bool uses(int place) const = 0;
  /// Whether it compares or rounds that argument, and so may jump with it.
  virtual bool switches_with(int place) const = 0;
  virtual std::shared_ptr<const PointFunction> derivative(int place) const = 0;
  /// One for each thread. The function must outlive it.
  virtual Kernel kernel() const = 0;

  bool uses_position() const { return uses_any(0, argument::time); }
  bool uses_differences() const { return uses_any(argument::gradient, argument::count); }

 private:
  bool uses_any(int first, int end) const {
    while (first < end && !uses(first)) ++first;
    return first < end;
  }
};

}  // namespace modejump
