#include "engine/command_line.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>

#include "solvers/problem/errors.hpp"
#include "solvers/problem/version.hpp"

namespace modejump {
namespace {

/// Read here because CLI11 takes 010 for octal, and refuses 1e12.
template <class Number>
Number number(const char* option, const std::string& text, double least, double most) {
  constexpr bool whole = std::is_integral_v<Number>;
  double value = NAN;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, value).ptr == end && value >= least && value <= most &&
      (!whole || value == std::floor(value))) {
    return static_cast<Number>(value);
  }
  throw InputError(fmt::format("{}: found \"{}\"; give a {}number from {} to {}", option, text,
                               whole ? "whole " : "", least, most));
}

class Parser {
 public:
  Parser() {
    app_.set_version_flag("--version", fmt::format("modejump {}", program_version));
    app_.require_subcommand(0, 1);
    app_.footer(
        "Examples:\n"
        "  modejump run heat2d.toml\n"
        "  modejump run heat2d.toml --set time.dt=1e-4 --set 'domain.cells=[64,64]' -o small.h5\n"
        "  modejump compare heat2d.toml --budget 10\n"
        "`modejump COMMAND --help` lists a command's options.");
    add_method(add_command(Command::run, "run", "Solve a case and write its result",
                           "--set 'time.steps=[1,1e12]' -o out/late.h5"));
    add_compare();
    add_check();
    add_converge();
    add_inverse();
  }

  CommandLine parse(int count, const char* const* arguments) {
    try {
      app_.parse(count, arguments);
    } catch (const CLI::Success& success) {
      std::ostringstream reply;
      app_.exit(success, reply);
      return {reply.str()};
    } catch (const CLI::ParseError& error) {
      const auto chosen = app_.get_subcommands();
      if (chosen.empty()) throw InputError(fmt::format("{}. {}", error.what(), commands));
      throw InputError(
          fmt::format("{}; see `modejump {} --help`", error.what(), chosen[0]->get_name()));
    }
    if (app_.get_subcommands().empty())
      throw InputError(fmt::format("no command given. {}", commands));
    const Request& request = line_.request;
    if (request.linear_solver && request.command != Command::compare &&
        request.method != MethodKind::stepped) {
      throw InputError("--linear-solver chooses how to step; add --method stepped");
    }
    return line_;
  }

 private:
  static constexpr const char* commands =
      "The commands are run, compare, check, converge and inverse, as in `modejump run CASE.toml`; "
      "see "
      "`modejump --help`";

  static CLI::Option* add(CLI::App& command, const char* name, const char* value, const char* help,
                          const std::function<void(const std::string&)>& take) {
    return command.add_option_function<std::string>(name, take, help)->option_text(value);
  }

  CLI::App& add_command(Command kind, const char* name, const char* help, const char* example) {
    CLI::App& command = *app_.add_subcommand(name, help);
    Request& request = line_.request;
    command.callback([&request, kind] { request.command = kind; });
    command.footer(fmt::format("Example:\n  modejump {} heat2d.toml {}", name, example));
    command.set_version_flag("--version", fmt::format("modejump {}", program_version));
    add(command, "CASE", " ", "The case file (TOML)", [&](const auto& text) {
      request.case_file = text;
    })->required();
    if (kind != Command::converge) {
      add(command, "-o,--output", "FILE.h5",
          "The result (default: the case's stem, in this folder)",
          [&](const auto& text) { request.output = text; });
    }
    command.add_option("--set", request.overrides, "Override a key with a TOML value; repeatable")
        ->option_text("KEY=VALUE")
        ->allow_extra_args(false);
    add(command, "--threads", "N", "Threads to use (default: all cores)",
        [&](const auto& text) { line_.threads = number<int>("--threads", text, 1, 1024); });
    command.add_flag("-q,--quiet", line_.quiet, "Print no summary and no progress");
    command.add_flag("--json", line_.json, "Print the summary as one JSON object");
    return command;
  }

  void add_linear_solver(CLI::App& command) {
    add(command, "--linear-solver", "cholesky|cg|multigrid",
        "For stepping (default: whichever suits)",
        [&](const auto& text) {
          line_.request.linear_solver = text == "cg" ? LinearSolverKind::conjugate_gradients
                                        : text == "multigrid" ? LinearSolverKind::multigrid
                                                              : LinearSolverKind::cholesky;
        })
        ->transform(CLI::IsMember({"cholesky", "cg", "multigrid"}, CLI::ignore_case));
  }

  void add_method(CLI::App& command) {
    add(command, "--method", "modal|stepped", "Jump (the default), or take every step",
        [&](const auto& text) {
          line_.request.method = text == "modal" ? MethodKind::modal : MethodKind::stepped;
        })
        ->transform(CLI::IsMember({"modal", "stepped"}, CLI::ignore_case));
    add_linear_solver(command);
  }

  void add_compare() {
    CLI::App& command =
        add_command(Command::compare, "compare",
                    "Solve by both methods; print their times and difference", "--budget 10");
    add(command, "--budget", "SECONDS", "Stop stepping after this long (default: 60)",
        [&](const auto& text) {
          line_.request.budget = number<double>("--budget", text, 1e-9, 1e9);
        });
    add_linear_solver(command);
  }

  void add_check() {
    CLI::App& command =
        add_command(Command::check, "check", "Validate a case and say what it needs; solve nothing",
                    "--ranks 16");
    add_method(command);
    add(command, "--ranks", "P", "Give the memory per rank for this many MPI ranks",
        [&](const auto& text) {
          line_.request.planned_ranks = number<int>("--ranks", text, 1, 1e7);
        });
  }

  void add_converge() {
    CLI::App& command =
        add_command(Command::converge, "converge",
                    "Solve on ever finer grids; estimate the error of each probe", "--grids 4");
    add(command, "--grids", "N", "How many, each with half the spacing (default: 3)",
        [&](const auto& text) {
          line_.request.grids =
              number<int>("--grids", text, Request::least_grids, Request::most_grids);
        });
    add_method(command);
  }

  void add_inverse() {
    CLI::App& command =
        add_command(Command::inverse, "inverse", "Give entries of P(A)^-1, or of the n-step matrix",
                    "--entry 0,5");
    Request& request = line_.request;
    const auto unknown = [](const char* option, const std::string& text) {
      return number<Index>(option, CLI::detail::trim_copy(text), 0, limits::points);
    };
    CLI::App& part = *command.add_option_group("What to give", "Unknowns count from 0, x fastest");
    part.require_option(1);
    add(part, "--entry", "I,K", "Print the entry in row I and column K",
        [&, unknown](const auto& text) {
          const auto comma = text.find(',');
          if (comma == std::string::npos) {
            throw InputError(
                fmt::format("--entry: found \"{}\"; give a row and a column, as in 3,5", text));
          }
          request.entry = {unknown("--entry", text.substr(0, comma)),
                           unknown("--entry", text.substr(comma + 1))};
        });
    const auto take_columns = [&, unknown](const std::vector<std::string>& texts) {
      for (const std::string& text : texts) request.columns.push_back(unknown("--column", text));
    };
    part.add_option_function<std::vector<std::string>>("--column", take_columns,
                                                       "Write these columns")
        ->option_text("K...")
        ->delimiter(',');
    part.add_flag("--full")->description("Write the whole matrix");
    add(command, "--step", "N", "Use the matrix that takes level 0 to level N",
        [&](const auto& text) { request.step = number<Level>("--step", text, 0, limits::level); });
  }

  CLI::App app_{"Solves m du/dt + P(-Laplacian) u = f at any time level in one jump.", "modejump"};
  CommandLine line_;
};

}  // namespace

CommandLine parse_command_line(int count, const char* const* arguments) {
  return Parser().parse(count, arguments);
}

}  // namespace modejump
