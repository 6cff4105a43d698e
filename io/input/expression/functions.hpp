// The functions that expressions may call. They replace muParser's own, some of which lose digits.
#pragma once

#include <array>
#include <cmath>

namespace modejump::input {

struct Function {
  const char* name;
  double (*of_one)(double) = nullptr;
  double (*of_two)(double, double) = nullptr;
  bool of_many = false;  ///< `of_two` is applied in turn to two or more arguments
};

inline constexpr std::array functions{
    Function{"sin", std::sin},
    Function{"cos", std::cos},
    Function{"tan", std::tan},
    Function{"asin", std::asin},
    Function{"acos", std::acos},
    Function{"atan", std::atan},
    Function{"sinh", std::sinh},
    Function{"cosh", std::cosh},
    Function{"tanh", std::tanh},
    Function{"asinh", std::asinh},
    Function{"acosh", std::acosh},
    Function{"atanh", std::atanh},
    Function{"exp", std::exp},
    Function{"expm1", std::expm1},
    Function{"log", std::log},
    Function{"ln", std::log},
    Function{"log1p", std::log1p},
    Function{"log2", std::log2},
    Function{"log10", std::log10},
    Function{"sqrt", std::sqrt},
    Function{"cbrt", std::cbrt},
    Function{"erf", std::erf},
    Function{"erfc", std::erfc},
    Function{"abs", std::fabs},
    Function{"floor", std::floor},
    Function{"ceil", std::ceil},
    Function{"round", std::round},
    Function{"square", [](double a) { return a * a; }},
    Function{"sign", [](double a) { return a > 0 ? 1 : (a < 0 ? -1 : a); }},
    Function{"pow", nullptr, std::pow},
    Function{"atan2", nullptr, std::atan2},
    Function{"hypot", nullptr, std::hypot, true},
    // Unlike fmin and fmax, these do not hide a NaN.
    Function{"min", nullptr, [](double a, double b) { return a < b || std::isnan(a) ? a : b; },
             true},
    Function{"max", nullptr, [](double a, double b) { return a > b || std::isnan(a) ? a : b; },
             true},
    // With the sign of b, so that it is periodic across 0.
    Function{"mod", nullptr,
             [](double a, double b) {
               const double rest = std::fmod(a, b);
               return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
             }},
};

}  // namespace modejump::input
