// A case, read and validated.
#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/input/case/in_memory.hpp"
#include "io/input/case/readings.hpp"
#include "solvers/problem/problem.hpp"

namespace modejump {

struct OutputOptions {
  bool u = true;
  bool laplacian = false;
  bool flux = false;
  bool single_precision = false;
  int compression = 0;  ///< gzip level
};

struct Case {
  std::string title;
  std::string text;  ///< UTF-8, with the overrides applied; reading it gives this case again
  Problem problem;
  std::vector<Instant> snapshots;  ///< sorted and distinct; a steady case has one, at time 0
  std::vector<Instant>
      probe_samples;  ///< sorted and distinct, with every snapshot; empty if no probe
  OutputOptions output;
  std::vector<std::filesystem::path> input_files;  ///< the case file and every data file it names
  std::vector<std::string> warnings;
  Readings readings;

  /// All at which a run asks for the state.
  std::span<const Instant> instants() const {
    return probe_samples.empty() ? snapshots : probe_samples;
  }

  /// Where a dotted key (or the nearest table around it) was given: "case.toml:12" or "--set".
  /// Completes an InputError that a solver raises about that key.
  std::function<std::string(std::string_view key)> locate;
};

/// `overrides` are "key=value" texts. Throws InputError with file, line, key, value and remedy.
Case read_case(const std::filesystem::path& file, const std::vector<std::string>& overrides = {},
               const input::InMemory& in_memory = {});

/// The instant at a "step" or a "time", with the checks that time.steps and time.times get.
Instant read_instant(const std::optional<Clock>& clock, const std::string& key, double value);

/// Runs `work`, and completes its errors about a key with the place of that key.
template <class Work>
void with_keys_located(const Case& input, Work work) {
  try {
    work();
  } catch (const InputError& error) {
    if (error.key().empty()) throw;
    throw InputError(input.locate(error.key()) + ": " + error.what());
  }
}

}  // namespace modejump
