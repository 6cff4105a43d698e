// The binary forms of a real number or an integer.
#pragma once

#include <optional>

#include "solvers/problem/box.hpp"

namespace modejump::input {

struct ItemType {
  char kind = 0;  ///< as in NumPy: b, i, u or f
  Index bytes = 0;
  double (*decode)(const char*) = nullptr;  ///< from this machine's byte order
};

std::optional<ItemType> find_item_type(char kind, Index bytes);

}  // namespace modejump::input
