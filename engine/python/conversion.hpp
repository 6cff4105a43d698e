// Between Python's objects and the engine's.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include "io/input/case/document.hpp"
#include "io/output/memory_sink.hpp"

namespace modejump::python {

namespace py = pybind11;

using Doubles = py::array_t<double, py::array::c_style>;

/// What stands under this key of a case. `plain(part, its key)` gets each part that is not of a
/// built-in type, and returns a float, a bool, a str, a list, a dict or an array of doubles.
input::Value to_value(py::handle object, const std::string& key, const py::function& plain);

/// Bytes that are not UTF-8, as a file's name may hold, survive as they do in `os.fsdecode`.
py::str to_text(const std::string& text);
std::string from_text(py::handle text);

py::list paths_in(const MemorySink& sink);
/// The value, the paths of its dimensions, and its attributes; or None. An array shares the sink's.
py::object to_entry(const MemorySink& sink, const std::string& path);

}  // namespace modejump::python
