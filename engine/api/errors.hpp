#pragma once

#include "engine/api/modejump/modejump.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {

/// Runs `work`, turning the internal exceptions into the public one.
template <class Work>
auto with_public_errors(Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw Error(error.what(), true);
  } catch (const std::exception& error) {
    throw Error(error.what(), false);
  }
}

}  // namespace modejump
