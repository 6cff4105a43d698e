// A temporary folder in which tests write cases and data files, and read them back.
#pragma once

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "io/input/case/case.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::testing {

using Texts = std::vector<std::string>;
using Numbers = std::vector<double>;

/// On 5 x 3 nodes. Tests rely on its line numbers.
constexpr const char* plain_case = R"([domain]
cells = [4, 2]
[equation]
diffusivity = 2
[boundary]
all = "dirichlet"
[time]
dt = 0.1
steps = [1]
)";

class Scratch {
 public:
  Scratch() {
    std::string pattern = std::filesystem::temp_directory_path() / "modejump-XXXXXX";
    REQUIRE(mkdtemp(pattern.data()) != nullptr);
    folder_ = pattern;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    std::filesystem::remove(path(name));  // rewriting in place makes ext4 wait for the disk
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
  }
  Case read(const Texts& overrides = {}, const std::string& text = plain_case) const {
    return read_case(write("case.toml", text), overrides);
  }
  /// Checks that the case is refused with a message that holds `words`.
  void refuses(const Texts& overrides, const std::string& words,
               const std::string& text = plain_case) const {
    std::string message = "accepted";
    try {
      read(overrides, text);
    } catch (const InputError& error) {
      message = error.what();
    }
    CHECK_MESSAGE(message.find(words) != std::string::npos, words << " is not in: " << message);
  }

 private:
  std::filesystem::path folder_;
};

inline Numbers sample(const Field& field, const Patch& patch, double time = 0) {
  Numbers values(patch.box.size());
  field.sample(patch, time, values);
  return values;
}

inline Numbers initial_values(const Case& read) {
  return sample(read.problem.initial, {&read.problem.grid, read.problem.grid.points()});
}

inline std::string npy_file(const std::string& type, const std::string& shape,
                            const std::string& data, bool fortran = false, char version = 1) {
  const std::string header = fmt::format("{{'descr': '{}', 'fortran_order': {}, 'shape': {}, }}\n",
                                         type, fortran ? "True" : "False", shape);
  return std::string("\x93NUMPY") + version + '\0' + static_cast<char>(header.size()) +
         std::string(version == 1 ? 1 : 3, '\0') + header + data;
}

}  // namespace modejump::testing
