// Loads: a field, the schedule that multiplies it, and the power that scales it.
#include "io/input/case/sections.hpp"
#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

Schedule read_load_schedule(const Entry& schedule, const Problem& problem) {
  if (!problem.clock) {
    schedule.fail("without [time] the case is steady; remove the schedule, or add [time]");
  }
  return read_schedule(schedule);
}

/// `datum` is the field of `table`, if it has one.
std::vector<Load> read_term(const Entry& table, const std::optional<Entry>& datum,
                            const std::optional<Entry>& power, const std::optional<Entry>& schedule,
                            const Problem& problem, std::optional<Face> face) {
  Load load{.field = datum ? read_field(*datum, problem.grid, face) : 1, .key = table.key()};
  if (power) load.power = power->real();
  if (schedule) load.schedule = read_load_schedule(*schedule, problem);
  return datum ? follow_time(*datum, load, problem) : std::vector{load};
}

}  // namespace

std::vector<Load> read_loads(const Entry& table, std::string_view key, bool takes_power,
                             const Problem& problem, std::optional<Face> face) {
  const auto datum = table.find(key);
  const auto power = takes_power ? table.find("power") : std::nullopt;
  const auto schedule = table.find("schedule");
  if (!datum && !power) return {};
  const bool is_list = datum && datum->is(Value::Type::array) && !datum->value().children.empty() &&
                       datum->value().children[0].type == Value::Type::table;
  if (!is_list) return read_term(table, datum, power, schedule, problem, face);

  if (power) power->fail("the shape is a list of terms; give each term a power of its own");
  std::vector<Load> loads;
  for (const Entry& term : datum->items(limits::sources)) {
    term.allow(takes_power ? Words{"value", "power", "schedule"} : Words{"value", "schedule"});
    if (!term.find("power")) term.require("value", "1");
    const auto own = term.find("schedule");
    if (own && schedule) own->fail("the whole list has a schedule too; keep one of the two");
    for (Load& load : read_term(term, term.find("value"), term.find("power"), own ? own : schedule,
                                problem, face)) {
      loads.push_back(std::move(load));
    }
  }
  return loads;
}

}  // namespace modejump::input
