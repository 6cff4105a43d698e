#include "engine/python/conversion.hpp"

#include <fmt/core.h>
#include <pybind11/stl.h>

#include "io/input/case/in_memory.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::python {
namespace {

using input::Value;

/// Where a value stands in the case. It is spelled out only for a message.
struct Place {
  const Place* parent = nullptr;
  std::string_view name;
  Index index = -1;  ///< in a list
  int depth = 0;

  std::string key() const {
    const std::string above = parent != nullptr ? parent->key() : "";
    if (index >= 0) return fmt::format("{}[{}]", above, index);
    return fmt::format("{}{}{}", above, above.empty() ? "" : ".", name);
  }
};

bool is_ascii_text(py::handle object) {
  return PyUnicode_CheckExact(object.ptr()) && PyUnicode_IS_COMPACT_ASCII(object.ptr());
}

bool is_plain(py::handle object) {
  if (PyLong_CheckExact(object.ptr())) {
    int overflow = 0;
    PyLong_AsLongAndOverflow(object.ptr(), &overflow);
    return overflow == 0;
  }
  if (PyDict_CheckExact(object.ptr())) {
    const auto table = py::reinterpret_borrow<py::dict>(object);
    return std::all_of(table.begin(), table.end(),
                       [](const auto& item) { return is_ascii_text(item.first); });
  }
  return PyFloat_CheckExact(object.ptr()) || PyBool_Check(object.ptr()) || is_ascii_text(object) ||
         PyList_CheckExact(object.ptr());
}

Value value_at(const Place& place, py::handle given, const py::function& plain) {
  const auto object = is_plain(given) ? py::reinterpret_borrow<py::object>(given)
                                      : plain(given, to_text(place.key()));
  if (py::isinstance<py::bool_>(object)) {
    return {.type = Value::Type::boolean, .text = object.cast<bool>() ? "true" : "false"};
  }
  if (py::isinstance<py::float_>(object) || py::isinstance<py::int_>(object)) {
    return input::number_value(object.cast<double>());
  }
  if (py::isinstance<py::str>(object)) {
    return {.type = Value::Type::text, .text = from_text(object)};
  }
  constexpr int deepest = 16;
  if (place.depth > deepest) {
    throw InputError(place.key(),
                     fmt::format("nested deeper than {}; no key of a case lies so deep", deepest));
  }
  // The loops go over copies, since `plain` may run the user's code.
  Value value;
  if (py::isinstance<py::dict>(object)) {
    const auto table = py::reinterpret_steal<py::dict>(PyDict_Copy(object.ptr()));
    value.children.reserve(table.size());
    for (const auto& [key, child] : table) {
      if (child.is_none()) continue;
      const std::string name = from_text(key);
      value.children.emplace_back(value_at({&place, name, -1, place.depth + 1}, child, plain))
          .name = name;
    }
  } else if (py::isinstance<py::list>(object)) {
    value.type = Value::Type::array;
    for (const py::handle child : py::tuple(object)) {
      value.children.push_back(
          value_at({&place, {}, std::ssize(value.children), place.depth + 1}, child, plain));
    }
  } else {
    const auto array = object.cast<Doubles>();
    return input::numbers_value({array.shape(), array.shape() + array.ndim()},
                                {array.data(), static_cast<std::size_t>(array.size())});
  }
  return value;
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

Value to_value(py::handle object, const std::string& key, const py::function& plain) {
  return value_at({.name = key}, object, plain);
}

std::string from_text(py::handle text) {
  if (is_ascii_text(text)) return text.cast<std::string>();
  return text.attr("encode")("utf-8", "surrogateescape").cast<std::string>();
}

py::str to_text(const std::string& text) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape"));
}

py::list paths_in(const MemorySink& sink) {
  py::list paths;
  paths.append("");
  for (const auto& [path, text] : sink.texts()) paths.append(to_text(path));
  for (const auto& [path, kept] : sink.arrays()) paths.append(to_text(path));
  return paths;
}

py::object to_entry(const MemorySink& sink, const std::string& path) {
  py::dict attributes;
  if (const auto found = sink.attributes().find(path); found != sink.attributes().end()) {
    for (const auto& [name, attribute] : found->second) {
      const auto* text = std::get_if<std::string>(&attribute);
      attributes[to_text(name)] = text != nullptr ? to_text(*text) : py::cast(attribute);
    }
  }
  if (const auto found = sink.arrays().find(path); found != sink.arrays().end()) {
    return py::make_tuple(to_array(found->second), found->second.variable.dimensions, attributes);
  }
  if (const auto found = sink.texts().find(path); found != sink.texts().end()) {
    return py::make_tuple(to_text(found->second), py::list(), attributes);
  }
  if (path.empty()) return py::make_tuple(py::none(), py::list(), attributes);
  return py::none();
}

}  // namespace modejump::python
