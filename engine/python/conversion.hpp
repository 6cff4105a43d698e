// Between Python's objects and the engine's.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include "io/input/case/document.hpp"
#include "io/output/memory_sink.hpp"

namespace modejump::python {

namespace py = pybind11;

using Doubles = py::array_t<double, py::array::c_style>;

/// From what the package's `plain` returns.
input::Value to_value(py::handle object);

/// Bytes that are not UTF-8, as a file's name may hold, survive as they do in `os.fsdecode`.
py::str to_text(const std::string& text);

/// By path: the value, the paths of its dimensions, and its attributes. Arrays share the sink's.
py::dict to_entries(const MemorySink& sink);

}  // namespace modejump::python
