#include "io/input/case/case.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "io/input/case/overrides.hpp"
#include "io/input/case/sections.hpp"
#include "io/input/limits.hpp"

namespace modejump {
namespace {

using namespace input;

/// In the file's order, so that each may use those above it.
void read_parameters(const Entry& table) {
  for (const Entry& parameter : table.members(limits::parameters)) {
    const std::string& name = parameter.value().name;
    if (name.empty() || is_digit(name[0]) ||
        !std::all_of(name.begin(), name.end(), is_name_character)) {
      parameter.fail("expressions cannot use this name; write a letter, then letters, digits or _");
    }
    if (is_reserved(name)) parameter.fail("expressions already use this name; choose another");
    const double value = parameter.real();
    table.context().parameters[name] = {value};
  }
}

/// A mistyped name would otherwise leave the case as it was, in silence.
void require_overrides_used(const Entry& table, const Words& known) {
  for (const Entry& parameter : table.members(limits::parameters)) {
    const std::string& name = parameter.value().name;
    if (parameter.value().line > 0 || table.context().parameters[name].used) continue;
    if (std::find(known.begin(), known.end(), name) != known.end()) {
      parameter.warn("no expression uses this parameter, so setting it changes nothing");
    } else {
      parameter.fail(fmt::format("no expression uses this parameter; {}(the file's are: {})",
                                 suggestion(name, known), listed(known)));
    }
  }
}

OutputOptions read_output(const Entry& table, const Problem& problem) {
  table.allow({"fields", "precision", "compression", "probe_samples"});
  OutputOptions output;
  if (const auto fields = table.find("fields")) {
    output.u = false;
    for (const Entry& field : fields->items(limits::axes)) {
      const std::array wanted{&output.u, &output.laplacian, &output.flux};
      *wanted.at(field.choice({"u", "laplacian", "flux"})) = true;
      if (output.flux && problem.polynomial.degree() > 1) {
        field.fail(R"(a flux needs an equation of second order; ask for "laplacian" instead)");
      }
    }
    if (!output.u && !output.laplacian && !output.flux && problem.probes.empty()) {
      fields->fail("with no field and no probe nothing is written; add \"u\" or a [[probe]]");
    }
  }
  if (const auto precision = table.find("precision")) {
    output.single_precision = precision->choice({"double", "single"}) == 1;
  }
  if (const auto compression = table.find("compression")) {
    output.compression = static_cast<int>(compression->whole(0, 9));
  }
  return output;
}

std::vector<Instant> read_probe_samples(const std::optional<Entry>& output, const Case& result) {
  const auto given = output ? output->find("probe_samples") : std::nullopt;
  const Index count = given ? given->whole(0, limits::probe_samples) : 200;
  const auto& probes = result.problem.probes;
  if (probes.empty()) return {};
  // The search for a value needs the start, even if no samples are wanted.
  const bool searches = std::any_of(probes.begin(), probes.end(),
                                    [](const Probe& probe) { return probe.reaches.has_value(); });
  if (!result.problem.clock || (count == 0 && !searches)) return result.snapshots;
  return evenly_spaced(*result.problem.clock, result.snapshots.back(), count, result.snapshots);
}

/// Makes the paths of data files absolute and lists them; returns whether any changed.
bool anchor_paths(Value& value, const Context& context, std::vector<std::filesystem::path>& files) {
  if (value.name == "file" && value.type == Value::Type::text) {
    const auto file = context.resolve(value.text);
    if (std::find(files.begin(), files.end(), file) == files.end()) files.push_back(file);
    return std::exchange(value.text, file.string()) != file.string();
  }
  bool changed = false;
  for (Value& child : value.children) {
    if (child.name != "parameters") changed |= anchor_paths(child, context, files);
  }
  return changed;
}

}  // namespace

Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides,
               const InMemory& in_memory) {
  Case result;
  const auto document = std::make_shared<Value>();
  if (in_memory.document) {
    *document = *in_memory.document;
    document->set_line(Value::no_line);
    spell_out_lists(*document);
  } else {
    result.text = read_text(file, limits::case_bytes);
    result.input_files = {file};
    *document = parse_document(result.text, file.string());
  }
  Words own_parameters;
  if (const Value* given = document->find("parameters")) {
    for (const Value& parameter : given->children) own_parameters.push_back(parameter.name);
  }
  for (const auto& [key, value] : in_memory.settings) apply_setting(*document, key, value);
  spell_out_lists(*document);
  for (const std::string& assignment : overrides) apply_override(*document, assignment);

  Context context{file};
  const Entry root(*document, context);
  root.allow({"title", "parameters", "domain", "equation", "region", "contact", "source",
              "boundary", "initial", "time", "probe", "output", "solver"});
  const auto title = root.find("title");
  result.title = title ? title->text() : decode(file.stem().string());
  const auto parameters = root.find("parameters");
  if (parameters) read_parameters(*parameters);
  result.locate = [document, file](std::string_view key) {
    const Value& value = nearest_value(*document, key);
    return &value == document.get() ? file.string() : place_of(value, file);
  };
  with_keys_located(result, [&] { result.problem = read_problem(root); });
  const auto& clock = result.problem.clock;
  result.snapshots = clock ? read_snapshots(*root.find("time"), *clock, in_memory.needs_snapshots)
                           : std::vector{Instant{}};
  const auto output = root.find("output");
  if (output) result.output = read_output(*output, result.problem);
  result.probe_samples = read_probe_samples(output, result);
  if (parameters) require_overrides_used(*parameters, own_parameters);
  result.warnings = context.warnings;
  result.readings = context.readings;

  // The text must give this case under any name and in any folder.
  const bool moved_paths = anchor_paths(*document, context, result.input_files);
  const bool changed = in_memory.document || !in_memory.settings.empty() || !overrides.empty();
  if (moved_paths || changed) result.text = write_document(*document);
  if (!title) {
    result.text.insert(0, fmt::format("title = {}\n", write_value({.type = Value::Type::text,
                                                                   .text = result.title})));
  }
  return result;
}

}  // namespace modejump
