// Stored arrays seen in another way. Each view reads only what is asked of it.
#pragma once

#include "io/input/data/stored_array.hpp"

namespace modejump::input {

Index count_of(const Shape& shape);

/// One dimension of a view.
struct Pick {
  int dimension = 0;
  bool reversed = false;
};

/// With only these dimensions, in this order. Every other stays at its entry of `fixed`.
std::unique_ptr<StoredArray> rearranged(std::unique_ptr<StoredArray> array, std::vector<Pick> picks,
                                        Shape fixed);

/// 1 where the array holds one of the values, and 0 elsewhere. A gap stays a gap.
std::unique_ptr<StoredArray> matching(std::unique_ptr<StoredArray> array,
                                      std::vector<double> values);
/// Whether a stored number is the one that a user typed, perhaps in single precision.
bool matches(double stored, double typed);

}  // namespace modejump::input
