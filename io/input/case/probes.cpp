// The [[probe]] tables.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "io/input/case/sections.hpp"
#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

Probe read_probe(const Entry& table, const Problem& problem) {
  table.allow({"name", "at", "mean", "flow", "integral", "reaches"});
  const Entry name = table.require("name", "\"centre\"");
  Probe probe{read_dataset_name(name)};
  if (probe.name == "time") name.fail("/probes/time holds the times; choose another name");
  table.at_most_one_of({"at", "mean", "flow", "integral"});
  if (const auto integral = table.find("integral")) {
    probe.kind = Probe::Kind::integral;
    probe.integrand = read_function(*integral, problem.grid, argument::count);
  } else if (const auto flow = table.find("flow")) {
    probe.kind = Probe::Kind::flow;
    probe.of = flow->text();
  } else if (const auto mean = table.find("mean")) {
    probe.kind = Probe::Kind::mean;
    if (mean->is(Value::Type::table)) {
      probe.box = read_extent(*mean, problem.grid);
    } else {
      probe.of = mean->text();
    }
  } else {
    const auto at = one_per_axis(table.require("at", "[0.5, 0.5]"), problem.grid.rank());
    for (int a = 0; a < problem.grid.rank(); ++a) probe.at[a] = at[a].real();
  }
  if (const auto reaches = table.find("reaches")) {
    if (!problem.clock)
      reaches->fail("without [time] the case is steady; remove it, or add [time]");
    probe.reaches = reaches->real();
  }
  return probe;
}

}  // namespace

std::string read_dataset_name(const Entry& name) {
  constexpr std::size_t longest = 200;
  const std::string& text = name.text();
  if (trimmed(text).empty() || text == "." || text == ".." || text.size() > longest ||
      std::any_of(text.begin(), text.end(), [](unsigned char c) { return c == '/' || c < ' '; })) {
    name.fail(fmt::format("cannot name an HDF5 dataset; give a word of at most {} bytes, without /",
                          longest));
  }
  return text;
}

void read_probes(const Entry& list, Problem& problem) {
  std::set<std::string> names;
  for (const Entry& table : list.items(limits::probes)) {
    problem.probes.push_back(read_probe(table, problem));
    if (!names.insert(problem.probes.back().name).second) {
      table.find("name")->fail("an earlier probe has this name; choose another");
    }
  }
}

}  // namespace modejump::input
