// Bodies that go through transforms although they are no plain boxes.
#pragma once

#include "tests/support/problems.hpp"

namespace modejump::testing {

struct StackOptions {
  Index cells = 200;   ///< about as many in all
  double decades = 8;  ///< of contrast in conductivity; with 0 there is one material
  int degree = 1;
};

/// Graded, radial and periodic axes, contacts, losses, and every kind of wall, load and probe. The
/// same for the same arguments, on every machine. A steady one has a wall that fixes its level.
RandomCase random_stack(int seed, const StackOptions& options = {});

}  // namespace modejump::testing
