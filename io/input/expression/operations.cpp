#include "io/input/expression/operations.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "solvers/problem/wide_vectors.hpp"

namespace modejump::input {
namespace {

struct Repeated {
  double value;
  double operator[](Index /*point*/) const { return value; }
};

/// Picks the loop for this mix of uniform and varying operands, one operand at a time.
template <class Function, class... Read>
void each_point(const Operand* operands, double* results, Index count, Read... read) {
  if constexpr (std::is_invocable_v<Function, decltype(read[0])...>) {
#pragma omp simd
    for (Index i = 0; i < count; ++i) results[i] = Function{}(read[i]...);
  } else if (operands->uniform) {
    each_point<Function>(operands + 1, results, count, read..., Repeated{*operands->values});
  } else {
    each_point<Function>(operands + 1, results, count, read..., operands->values);
  }
}

/// Each is a single operation, so none is fused and every processor gives the same digits.
template <class Function>
WIDE_VECTORS void on_widest_vectors(const Operand* operands, double* results, Index count) {
  each_point<Function>(operands, results, count);
}

template <class Function>
constexpr int arity_of = std::is_invocable_v<Function, double>           ? 1
                         : std::is_invocable_v<Function, double, double> ? 2
                                                                         : 3;

/// An operation that the processor has vector instructions for.
template <class Function>
constexpr Operation vectorised(std::string_view name, Function /*function*/,
                               std::string_view by_a = {}, std::string_view by_b = {}) {
  return {name, arity_of<Function>, on_widest_vectors<Function>, {by_a, by_b}};
}

template <double (*function)(double)>
constexpr Operation of_one(std::string_view name, std::string_view derivative = {}) {
  const auto apply = [](const Operand* operands, double* results, Index count) {
    std::transform(operands->values, operands->values + count, results, function);
  };
  return {name, 1, apply, {derivative}};
}

template <double (*function)(double, double)>
constexpr Operation of_two(std::string_view name, std::string_view by_a, std::string_view by_b) {
  const auto apply = [](const Operand* operands, double* results, Index count) {
    const Operand a = operands[0];
    const Operand b = operands[1];
    for (Index i = 0; i < count; ++i) {
      results[i] = function(a.values[a.uniform ? 0 : i], b.values[b.uniform ? 0 : i]);
    }
  };
  return {name, 2, apply, {by_a, by_b}};
}

/// With the sign of b, so that it is periodic across 0.
double modulo(double a, double b) {
  const double rest = std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

constexpr double truth(bool holds) { return holds ? 1 : 0; }

// clang-format off
constexpr std::array all_operations{
    vectorised("+", [](double a, double b) { return a + b; }, "1", "1"),
    vectorised("-", [](double a, double b) { return a - b; }, "1", "-1"),
    vectorised("*", [](double a, double b) { return a * b; }, "b", "a"),
    vectorised("/", [](double a, double b) { return a / b; }, "1/b", "-a/b/b"),
    vectorised("-a", [](double a) { return -a; }, "-1"),
    vectorised("<", [](double a, double b) { return truth(a < b); }),
    vectorised("<=", [](double a, double b) { return truth(a <= b); }),
    vectorised(">", [](double a, double b) { return truth(a > b); }),
    vectorised(">=", [](double a, double b) { return truth(a >= b); }),
    vectorised("==", [](double a, double b) { return truth(a == b); }),
    vectorised("!=", [](double a, double b) { return truth(a != b); }),
    vectorised("&&", [](double a, double b) { return truth(a != 0 && b != 0); }),
    vectorised("||", [](double a, double b) { return truth(a != 0 || b != 0); }),
    vectorised("?", [](double condition, double a, double b) { return condition != 0 ? a : b; }),
    of_one<std::sin>("sin", "cos(a)"),
    of_one<std::cos>("cos", "-sin(a)"),
    of_one<std::tan>("tan", "1 + tan(a)^2"),
    of_one<std::asin>("asin", "1/sqrt(1 - a^2)"),
    of_one<std::acos>("acos", "-1/sqrt(1 - a^2)"),
    of_one<std::atan>("atan", "1/(1 + a^2)"),
    of_one<std::sinh>("sinh", "cosh(a)"),
    of_one<std::cosh>("cosh", "sinh(a)"),
    of_one<std::tanh>("tanh", "1 - tanh(a)^2"),
    of_one<std::asinh>("asinh", "1/hypot(a, 1)"),
    of_one<std::acosh>("acosh", "1/sqrt(a^2 - 1)"),
    of_one<std::atanh>("atanh", "1/(1 - a^2)"),
    of_one<std::exp>("exp", "exp(a)"),
    of_one<std::expm1>("expm1", "exp(a)"),
    of_one<std::log>("log", "1/a"),
    of_one<std::log>("ln", "1/a"),
    of_one<std::log1p>("log1p", "1/(1 + a)"),
    of_one<std::log2>("log2", "1/(a*log(2))"),
    of_one<std::log10>("log10", "1/(a*log(10))"),
    vectorised("sqrt", [](double a) { return std::sqrt(a); }, "0.5/sqrt(a)"),
    of_one<std::cbrt>("cbrt", "1/(3*cbrt(a)^2)"),
    of_one<std::erf>("erf", "2/sqrt(pi)*exp(-a^2)"),
    of_one<std::erfc>("erfc", "-2/sqrt(pi)*exp(-a^2)"),
    vectorised("abs", [](double a) { return std::fabs(a); }, "sign(a)"),
    vectorised("floor", [](double a) { return std::floor(a); }),
    vectorised("ceil", [](double a) { return std::ceil(a); }),
    of_one<std::round>("round"),
    vectorised("square", [](double a) { return a * a; }, "2*a"),
    vectorised("sign", [](double a) { return a > 0 ? 1 : (a < 0 ? -1 : a); }),
    of_two<std::pow>("pow", "b*a^(b - 1)", "a^b*log(a)"),
    of_two<std::atan2>("atan2", "b/(a^2 + b^2)", "-a/(a^2 + b^2)"),
    of_two<std::hypot>("hypot", "a/hypot(a, b)", "b/hypot(a, b)"),
    // Unlike fmin and fmax, these do not hide a NaN.
    vectorised("min", [](double a, double b) { return a < b || std::isnan(a) ? a : b; },
               "a < b", "a >= b"),
    vectorised("max", [](double a, double b) { return a > b || std::isnan(a) ? a : b; },
               "a > b", "a <= b"),
    of_two<modulo>("mod", "1", "-floor(a/b)"),
};
// clang-format on

}  // namespace

std::span<const Operation> operations() { return all_operations; }

const Operation* find_operation(std::string_view name) {
  const auto* found = std::find_if(all_operations.begin(), all_operations.end(),
                                   [&](const Operation& known) { return known.name == name; });
  return found == all_operations.end() ? nullptr : found;
}

}  // namespace modejump::input
