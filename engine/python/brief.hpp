// Handing work to another thread costs as much as a small jump. Work that is sure to end within a
// fraction of a second needs none, since Ctrl-C can wait for it.
#pragma once

#include "engine/request.hpp"

namespace modejump::python {

/// For so many snapshots, or sweeps over the modes, by this route.
bool is_brief(const Problem& problem, const Route& route, double sweeps);

/// Reads the case, if that is brief itself, and so may throw InputError.
bool is_brief(const Request& request);

}  // namespace modejump::python
