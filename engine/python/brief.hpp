// Handing work to another thread costs as much as a small jump. Work that is sure to end within a
// fraction of a second needs none, since Ctrl-C can wait for it.
#pragma once

#include "engine/request.hpp"
#include "io/input/case/case.hpp"

namespace modejump::python {

/// For so many snapshots, or sweeps over the modes, by this route.
bool is_brief(const Problem& problem, const Route& route, double sweeps);

/// Whether it is a run in memory whose case is read in no time.
bool is_light(const Request& request);
/// For such a run. May throw InputError.
bool is_brief(const Case& input, MethodKind method);

}  // namespace modejump::python
