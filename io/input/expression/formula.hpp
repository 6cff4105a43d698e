// The guard in front of muParser, which silently misreads x=5, 0,5*x and 0<x<1 and lacks much that
// people type. An expression is rewritten into a form with one reading, or refused.
//
// The rewriting also lifts out the parts that vary along one axis or none, such as both sines of
// sin(x)*sin(y), so that they need not be evaluated at every point.
#pragma once

#include <bitset>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "solvers/problem/limits.hpp"

namespace modejump::input {

struct Parameter {
  double value = 0;
  bool used = false;
};
using Parameters = std::map<std::string, Parameter, std::less<>>;

/// Text for muParser. Its variables are numbered slots, "v0", "v1", ...: the coordinates, the time,
/// and then the parts.
struct Formula {
  static constexpr int time_slot = limits::axes;
  static constexpr int first_part_slot = time_slot + 1;

  struct Part {
    std::string text;  ///< may use earlier parts
    int axis = -1;     ///< along which it varies, if any
  };

  std::string text;
  std::vector<Part> parts;
  std::bitset<limits::axes> axes;
  bool uses_time = false;
};

/// `rank` coordinates and t may appear, or none of them if it is 0. Marks the parameters that it
/// uses. Throws InputError with the cause and the remedy.
Formula translate(std::string expression, int rank, Parameters& parameters);

/// Whether expressions give this name a meaning that a parameter must not take.
bool is_reserved(std::string_view name);

}  // namespace modejump::input
