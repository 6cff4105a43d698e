// What `run` and `check` tell of a case's loads.
#pragma once

#include "engine/commands/commands.hpp"

namespace modejump {

/// Collective. Puts each source's and flux's total in the summary, and warns if the grid or the
/// scheme samples a load too coarsely.
void report_loads(const Job& job, const Body& body);

}  // namespace modejump
