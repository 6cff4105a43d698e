// Fields: numbers, expressions and files.
#include <fmt/core.h>

#include <utility>

#include "io/input/case/in_memory.hpp"
#include "io/input/case/sections.hpp"
#include "io/input/expression/expression_function.hpp"
#include "io/input/expression/expression_source.hpp"

namespace modejump::input {

Field read_field(const Entry& entry, const Grid& grid, std::optional<Face> face,
                 std::optional<double>* time) {
  if (entry.is(Value::Type::number)) return entry.real();
  if (entry.is(Value::Type::table)) return read_file_field(entry, grid, face, time);
  if (entry.is(Value::Type::numbers)) {
    return read_array_field(entry, open_numbers(entry.value()), grid, face, time);
  }
  if (!entry.is(Value::Type::text)) {
    entry.fail(R"(must be a number, an expression such as "2*x", or { file = "a.npy" })");
  }
  const std::string& text = entry.text();
  if (names_data_file(text)) entry.fail("name a file as { file = \"" + text + "\" }");
  Expression expression = entry.blame(
      [&] { return parse_expression(text, field_variables(grid), entry.context().parameters); });
  if (expression.constant()) return entry.real();
  return expression_field(std::move(expression), grid, entry.label());
}

std::shared_ptr<const PointFunction> read_function(const Entry& entry, const Grid& grid, int end) {
  if (!entry.is(Value::Type::text) && !entry.is(Value::Type::number)) {
    entry.fail(R"(must be an expression in u, such as "u - u^3")");
  }
  const std::string text =
      entry.is(Value::Type::text) ? entry.text() : fmt::format("{}", entry.real());
  return entry.blame([&] { return parse_function(text, grid, end, entry.context().parameters); });
}

}  // namespace modejump::input
