// What the user asked for, whether on the command line or through the API.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/input/case/in_memory.hpp"
#include "io/output/sink.hpp"
#include "solvers/routes/route.hpp"

namespace modejump {

enum class Command { run, compare, check, inverse, converge };

struct Request {
  Command command = Command::run;
  std::filesystem::path case_file;
  std::vector<std::string> overrides;
  input::InMemory in_memory;
  std::optional<std::filesystem::path> output;
  Sink* sink = nullptr;  ///< takes the result in place of a file, and keeps it in memory

  MethodKind method = MethodKind::modal;
  std::optional<LinearSolverKind> linear_solver;
  double budget = 60;  ///< seconds of stepping in a comparison
  int planned_ranks = 1;
  int grids = 3;  ///< in a study of convergence
  static constexpr int least_grids = 2;
  static constexpr int most_grids = 12;

  std::optional<std::pair<Index, Index>> entry;
  std::vector<Index> columns;  ///< empty for all of them
  std::optional<Level> step;

  std::filesystem::path output_or_default() const {
    return output.value_or(case_file.stem().concat(".h5"));
  }
};

}  // namespace modejump
