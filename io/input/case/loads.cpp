// Loads: a field and the schedule that multiplies it.
#include "io/input/case/sections.hpp"

namespace modejump::input {

Load read_load(const Entry& table, std::string_view key, const Problem& problem,
               std::optional<Face> face) {
  const auto schedule = table.find("schedule");
  if (!schedule && !table.find(key)) return {};
  const Entry field = table.require(key, "1, for the schedule to multiply");
  Load load{read_field(field, problem.grid, face)};
  if (load.field.uses_time() && !problem.clock) {
    field.fail("uses t, but without [time] the case is steady; remove t, or add [time]");
  }
  if (load.field.uses_time() && !problem.clock->has_levels()) {
    field.fail(
        "uses t, which the \"exact\" scheme cannot follow; put the dependence on time in a "
        "schedule (sine, exponential or table), or choose a scheme with dt");
  }
  if (schedule) {
    if (!problem.clock) {
      schedule->fail("without [time] the case is steady; remove the schedule, or add [time]");
    }
    load.schedule = read_schedule(*schedule);
  }
  return load;
}

}  // namespace modejump::input
