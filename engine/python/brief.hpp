// Handing work to another thread costs as much as a small jump. Work that is sure to end within a
// fraction of a second needs none, since Ctrl-C can wait for it.
#pragma once

#include <optional>

#include "engine/request.hpp"
#include "io/input/case/case.hpp"

namespace modejump::python {

/// For so many snapshots, or sweeps over the modes, by this route.
bool is_brief(const Problem& problem, const Route& route, double sweeps);

/// The request's case, if reading and running it are both brief.
std::optional<Case> read_if_brief(const Request& request);

}  // namespace modejump::python
