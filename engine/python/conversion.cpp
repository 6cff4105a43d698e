#include "engine/python/conversion.hpp"

#include <pybind11/stl.h>

#include "io/input/case/in_memory.hpp"

namespace modejump::python {
namespace {

using input::Value;

std::string from_text(py::handle text) {
  return text.attr("encode")("utf-8", "surrogateescape").cast<std::string>();
}

py::array to_array(const MemorySink::Kept& kept) {
  using Owner = std::shared_ptr<Array>;
  constexpr std::array codes{"f8", "f4", "i8", "i4", "u1"};
  const py::capsule owner(new Owner(kept.values),
                          [](void* held) { delete static_cast<Owner*>(held); });
  return {py::dtype(codes.at(static_cast<int>(kept.variable.type))), kept.variable.shape,
          kept.values->data(), owner};
}

}  // namespace

Value to_value(py::handle object) {
  if (py::isinstance<py::bool_>(object)) {
    return {.type = Value::Type::boolean, .text = object.cast<bool>() ? "true" : "false"};
  }
  if (py::isinstance<py::float_>(object)) return input::number_value(object.cast<double>());
  if (py::isinstance<py::str>(object)) {
    return {.type = Value::Type::text, .text = from_text(object)};
  }
  Value value;
  if (py::isinstance<py::dict>(object)) {
    for (const auto& [key, child] : object.cast<py::dict>()) {
      value.children.emplace_back(to_value(child)).name = from_text(key);
    }
  } else if (py::isinstance<py::list>(object)) {
    value.type = Value::Type::array;
    for (const py::handle child : object) value.children.push_back(to_value(child));
  } else {
    const auto array = object.cast<Doubles>();
    return input::numbers_value({array.shape(), array.shape() + array.ndim()},
                                {array.data(), static_cast<std::size_t>(array.size())});
  }
  return value;
}

py::str to_text(const std::string& text) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape"));
}

py::dict to_entries(const MemorySink& sink) {
  py::dict entries;
  const auto add = [&](const std::string& path, const py::object& value,
                       const std::vector<std::string>& dimensions) {
    py::dict attributes;
    if (const auto found = sink.attributes().find(path); found != sink.attributes().end()) {
      for (const auto& [name, attribute] : found->second) {
        const auto* text = std::get_if<std::string>(&attribute);
        attributes[to_text(name)] = text != nullptr ? to_text(*text) : py::cast(attribute);
      }
    }
    entries[to_text(path)] = py::make_tuple(value, dimensions, attributes);
  };
  add("", py::none(), {});
  for (const auto& [path, text] : sink.texts()) add(path, to_text(text), {});
  for (const auto& [path, kept] : sink.arrays())
    add(path, to_array(kept), kept.variable.dimensions);
  return entries;
}

}  // namespace modejump::python
