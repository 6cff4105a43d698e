// Reads an expression as its author means it, or refuses it: x=5 and 0,5*x have no safe reading.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "io/input/expression/expression.hpp"
#include "io/input/text.hpp"

namespace modejump::input {

struct Parameter {
  double value = 0;
  bool used = false;
};
using Parameters = std::map<std::string, Parameter, std::less<>>;

/// `variables` are the names that may appear beside the parameters, pi and e. Marks the parameters
/// that it uses. Throws InputError with the cause and the remedy.
Expression parse_expression(std::string text, const Words& variables, Parameters& parameters);

/// The texts of the terms that a valid expression adds up; itself if it is no sum.
Words terms_of(std::string text, const Words& variables, Parameters& parameters);

/// Whether every case gives this name a meaning that a parameter must not take.
bool is_reserved(std::string_view name);

}  // namespace modejump::input
