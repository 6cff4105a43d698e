// Trees made from other trees.
#pragma once

#include "io/input/expression/expression.hpp"

namespace modejump::input {

/// Steps, as in floor(u) or u > 0, count as flat.
Expression derivative(const Expression& expression, int variable);

/// With whole powers up to the 16th as products: many times faster, and a few roundings off.
Expression with_powers_as_products(const Expression& expression);

}  // namespace modejump::input
