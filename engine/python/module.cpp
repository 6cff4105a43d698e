// modejump._engine: the engine as the package beside it needs it. _engine.pyi lists the members.
#include <omp.h>
#include <pybind11/stl.h>

#include "engine/python/brief.hpp"
#include "engine/python/conversion.hpp"
#include "engine/python/task.hpp"
#include "engine/run/prepared_case.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/version.hpp"

namespace modejump::python {
namespace {

/// By default as many as OpenMP would give the calling thread.
int thread_count(std::optional<int> threads) { return threads.value_or(omp_get_max_threads()); }

/// Without a destructor to take the lock back, which a daemon thread may not do at exit.
template <class Work>
void without_gil(Work work) {
  PyThreadState* state = PyEval_SaveThread();
  work();
  PyEval_RestoreThread(state);
}

Request make_request(Command command, const std::string& file, const py::object& document,
                     const py::dict& settings, bool stepped, const py::function& plain) {
  Request request{.command = command,
                  .case_file = file,
                  .method = stepped ? MethodKind::stepped : MethodKind::modal};
  if (!document.is_none()) request.in_memory.document = to_value(document, "", plain);
  for (const auto& [name, value] : settings) {
    const std::string key = from_text(name);
    request.in_memory.settings.emplace_back(key, to_value(value, key, plain));
  }
  return request;
}

/// What a command leaves.
struct Outcome {
  MemorySink sink;
  Summary summary;
};

/// Uses up the request.
std::shared_ptr<Task> start_command(const std::shared_ptr<Outcome>& outcome, Request& request,
                                    std::optional<int> threads) {
  if (!request.output) request.sink = &outcome->sink;
  Task::Kind kind = request.output ? Task::Kind::writing : Task::Kind::lasting;
  std::shared_ptr<const Case> input;
  if (is_light(request)) {
    input = std::make_shared<Case>(read_case(request.case_file, {}, request.in_memory));
    if (is_brief(*input, request.method)) kind = Task::Kind::brief;
  }
  auto work = [outcome, input, request = std::move(request)](Observer& observer) {
    outcome->summary = input ? execute(request, *input, observer) : execute(request, observer);
  };
  return Task::start(std::move(work), thread_count(threads), kind);
}

void bind_commands(py::module_& module) {
  py::enum_<Command>(module, "Command")
      .value("run", Command::run)
      .value("compare", Command::compare)
      .value("check", Command::check)
      .value("converge", Command::converge);
  py::enum_<LinearSolverKind>(module, "LinearSolver")
      .value("cholesky", LinearSolverKind::cholesky)
      .value("cg", LinearSolverKind::conjugate_gradients)
      .value("multigrid", LinearSolverKind::multigrid);
  py::class_<Request>(module, "Request")
      .def(py::init(&make_request))
      .def_readwrite("linear_solver", &Request::linear_solver)
      .def_readwrite("budget", &Request::budget)
      .def_readwrite("ranks", &Request::planned_ranks)
      .def_readwrite("grids", &Request::grids)
      .def_readonly_static("least_grids", &Request::least_grids)
      .def_readonly_static("most_grids", &Request::most_grids)
      .def("write_to", [](Request& request, const std::string& path) { request.output = path; });
  py::class_<Outcome, std::shared_ptr<Outcome>>(module, "Outcome")
      .def(py::init())
      .def("start", &start_command)
      .def("paths", [](const Outcome& outcome) { return paths_in(outcome.sink); })
      .def("entry", [](const Outcome& outcome,
                       const py::str& path) { return to_entry(outcome.sink, from_text(path)); })
      .def("json", [](const Outcome& outcome) { return as_json(outcome.summary); });
}

/// The package lets one task at a time use it.
struct Prepared {
  std::optional<PreparedCase> ready;
  std::map<std::string, std::vector<double>> histories;
  int threads = 1;
  std::shared_ptr<Task> last_task;

  std::shared_ptr<Task> start(Task::Work work, Task::Kind kind = Task::Kind::lasting) {
    return last_task = Task::start(std::move(work), threads, kind);
  }
  Task::Kind kind_of(double sweeps) const {
    return is_brief(ready->input().problem, ready->route(), sweeps) ? Task::Kind::brief
                                                                    : Task::Kind::lasting;
  }
  Instant instant(bool by_step, double value) const {
    return by_step ? ready->at_step(value) : ready->at_time(value);
  }
};

using Shared = std::shared_ptr<Prepared>;

std::shared_ptr<Task> start_set_up(const Shared& self, const Request& request,
                                   std::optional<int> threads) {
  self->threads = thread_count(threads);
  return self->start([=](Observer& observer) { self->ready.emplace(request, observer); });
}

/// The package keeps `out` alive until the task has ended.
std::shared_ptr<Task> start_snapshot(const Shared& self, bool by_step, double when, Doubles out) {
  const Instant instant = self->instant(by_step, when);
  const std::span values(out.mutable_data(), out.size());
  return self->start([=](Observer& observer) { self->ready->snapshot(instant, values, observer); },
                     self->kind_of(1));
}

std::shared_ptr<Task> start_probes(const Shared& self, bool by_step, const Doubles& when) {
  return self->start(
      [=, values = std::vector(when.data(), when.data() + when.size())](Observer& observer) {
        std::vector<Instant> instants;
        instants.reserve(values.size());
        for (const double value : values) instants.push_back(self->instant(by_step, value));
        self->histories = self->ready->probe(instants, observer);
      },
      self->kind_of(when.size() * (1.0 + self->ready->input().problem.probes.size())));
}

py::dict describe(const Prepared& self) {
  const Case& input = self.ready->input();
  const auto& clock = input.problem.clock;
  py::dict coordinates;
  for (int axis = 0; axis < input.problem.grid.rank(); ++axis) {
    const std::vector<double> values = self.ready->coordinates(axis);
    coordinates[to_text(input.problem.grid.axis_name(axis))] =
        Doubles(std::ssize(values), values.data());
  }
  return py::dict(py::arg("title") = to_text(input.title), py::arg("coordinates") = coordinates,
                  py::arg("scheme") = clock ? scheme_name(clock->scheme) : "steady");
}

py::dict take_histories(Prepared& self) {
  py::dict histories;
  for (const auto& [name, values] : std::exchange(self.histories, {})) {
    histories[to_text(name)] = Doubles(std::ssize(values), values.data());
  }
  return histories;
}

void bind_tasks(py::module_& module) {
  py::class_<Task, std::shared_ptr<Task>>(module, "Task")
      .def("wait",
           [](Task& task, double seconds) {
             bool ended = false;
             without_gil([&] { ended = task.wait(seconds); });
             return ended;
           })
      .def("cancel", &Task::cancel)
      .def("fraction", &Task::fraction)
      .def("take_warnings",
           [](Task& task) {
             py::list texts;
             for (const std::string& warning : task.take_warnings()) texts.append(to_text(warning));
             return texts;
           })
      .def("rethrow", &Task::rethrow);
  module.def("pause_tasks", [] { without_gil(pause_tasks); });
  module.def("resume_tasks", &resume_tasks);
  module.def("forget_tasks", &forget_tasks);
  module.def("end_tasks_at_exit", &end_tasks_at_exit);
}

void raise_as(const char* kind, const std::string& message) {
  PyErr_SetObject(py::module_::import("modejump.errors").attr(kind).ptr(), to_text(message).ptr());
}

void translate(std::exception_ptr failure) {
  try {
    std::rethrow_exception(std::move(failure));
  } catch (const py::builtin_exception&) {
    throw;
  } catch (const InputError& error) {
    raise_as("InputError", error.what());
  } catch (const std::bad_alloc&) {
    raise_as("RunError", "out of memory; use fewer cells");
  } catch (const std::exception& error) {
    raise_as("RunError", error.what());
  }
}

}  // namespace

// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
PYBIND11_MODULE(_engine, module) {
  module.attr("version") = program_version;
  py::register_local_exception_translator(translate);
  bind_tasks(module);
  bind_commands(module);
  py::class_<Prepared, Shared>(module, "Prepared")
      .def(py::init())
      .def("start_set_up", &start_set_up)
      .def("start_snapshot", &start_snapshot, py::arg(), py::arg(), py::arg().noconvert())
      .def("start_probes", &start_probes)
      .def("is_busy", [](const Prepared& self) { return !self.last_task->ended(); })
      .def("last_task", [](const Prepared& self) { return self.last_task; })
      .def("describe", &describe)
      .def("take_histories", &take_histories);
}

}  // namespace modejump::python
