// Loads whose expression uses t: they jump as schedules where they can, and are marched otherwise.
#include <fmt/core.h>

#include <algorithm>

#include "io/input/case/sections.hpp"
#include "io/input/expression/expression_source.hpp"
#include "io/input/expression/separation.hpp"
#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

class TimeFactors {
 public:
  TimeFactors(const Entry& datum, const Problem& problem) : datum_(datum), problem_(problem) {}

  std::optional<std::vector<SeparatedTerm>> of(const std::string& text,
                                               const Schedule& schedule = {}) const {
    const Expression expression = parse_expression(text, variables_, datum_.context().parameters);
    return separate(expression, problem_.grid.rank(), problem_.clock->start, schedule);
  }

  MarchedTerm obstacle(const Load& load) const {
    const auto blamed = [&](const std::string& term, std::string reason) {
      return MarchedTerm{datum_.key(), abridged(term), std::move(reason)};
    };
    if (load.power) return blamed(datum_.text(), "is a shape that power scales anew at every time");
    for (const std::string& term :
         terms_of(datum_.text(), variables_, datum_.context().parameters)) {
      if (of(term, load.schedule)) continue;
      return blamed(term, of(term) ? "is multiplied by a schedule too"
                                   : "is no field times a line, sine, cosine or exponential in t");
    }
    return blamed(datum_.text(),
                  fmt::format("has more than {} different factors in t", limits::separated_terms));
  }

 private:
  const Entry& datum_;
  const Problem& problem_;
  Words variables_ = field_variables(problem_.grid);
};

}  // namespace

std::vector<Load> follow_time(const Entry& datum, const Load& load, const Problem& problem) {
  if (!load.field.uses_time()) return {load};
  if (!problem.clock)
    datum.fail("uses t, but without [time] the case is steady; remove t, or add [time]");
  const TimeFactors factors(datum, problem);
  auto terms = factors.of(datum.text(), load.power ? Schedule() : load.schedule);
  if (terms && !load.power) {
    if (terms->empty()) return {Load{.key = load.key}};
    std::vector<Load> loads;
    for (auto& [field, schedule] : *terms) {
      loads.push_back(load);
      loads.back().field = expression_field(std::move(field), problem.grid, datum.label());
      loads.back().schedule = std::move(schedule);
    }
    return loads;
  }
  if (terms) {
    datum.warn(
        "only gives the shape, since power fixes the total at every time; to vary the total, add a "
        "schedule");
  }
  const MarchedTerm obstacle = factors.obstacle(load);
  if (problem.clock->scheme == Scheme::exact) {
    datum.fail(
        fmt::format("uses t, which the \"exact\" scheme cannot follow, since {} {}; put the "
                    "dependence on time in a "
                    "schedule (sine, exponential or table), or choose a scheme with dt",
                    obstacle.term, obstacle.reason));
  }
  auto& marched = datum.context().readings.marched_terms;
  const auto is_same = [&](const MarchedTerm& other) { return other.key == obstacle.key; };
  if (std::none_of(marched.begin(), marched.end(), is_same)) marched.push_back(obstacle);
  return {load};
}

}  // namespace modejump::input
