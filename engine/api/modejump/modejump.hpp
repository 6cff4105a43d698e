// modejump: m du/dt + P(-Laplacian) u = f at any time level in one jump.
//
// This is the whole public interface. Later releases only add to it: new members come last in their
// struct and have defaults.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

namespace modejump {
// Keeps these names apart from the internal ones.
inline namespace api {

/// Everything here reports failure with this. The message names the cause and the remedy.
class Error : public std::runtime_error {
 public:
  Error(const std::string& message, bool bad_input)
      : std::runtime_error(message), bad_input_(bad_input) {}

  /// Whether the request was at fault, rather than the run.
  bool bad_input() const { return bad_input_; }

 private:
  bool bad_input_;
};

/// "1.2.3"
const char* version();

struct RunOptions {
  std::filesystem::path output{};        ///< by default the case's stem, in the current folder
  std::vector<std::string> overrides{};  ///< "key=value", as for --set
  bool stepped = false;                  ///< take every step instead of jumping
};

struct ProbeResult {
  double value = 0;  ///< at the last snapshot
  std::optional<double> reached_at{};
};

struct RunResult {
  std::filesystem::path output{};
  std::vector<double> times{};  ///< of the snapshots
  std::map<std::string, ProbeResult> probes{};
  std::vector<std::string> warnings{};
};

/// Does what `modejump run` does, and prints nothing.
RunResult run_case(const std::filesystem::path& case_file, const RunOptions& options = {});

/// An array for a key of a case, in place of a file or a list. It is copied.
struct ArraySetting {
  std::string key{};                  ///< "initial.value"
  std::vector<std::int64_t> shape{};  ///< as a file would have it, x last
  std::span<const double> values{};
};

struct SimulationOptions {
  std::vector<std::string> overrides{};  ///< "key=value", as for --set
  std::vector<ArraySetting> arrays{};
  bool stepped = false;  ///< take every step instead of jumping
};

/// Any case, set up once. It gives its solution at any instant, in any order, and writes no file.
/// The case need not list snapshots. Call one object from one thread at a time.
class Simulation {
 public:
  explicit Simulation(const std::filesystem::path& case_file,
                      const SimulationOptions& options = {});
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// Of a snapshot, x last.
  std::vector<std::int64_t> shape() const;
  /// All so far.
  const std::vector<std::string>& warnings() const;

  void at_step(std::int64_t step, std::span<double> values);
  /// With steps, the time must be that of one. A steady case has the one time 0.
  void at_time(double time, std::span<double> values);
  /// By the probe's name, its value at each time.
  std::map<std::string, std::vector<double>> probes(std::span<const double> times);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// With zero data: u = 0, or du/dn = 0.
enum class Wall { dirichlet, neumann, periodic };
enum class TimeScheme { backward_euler, crank_nicolson, forward_euler, exact };

struct JumpAxis {
  std::int64_t cells = 0;
  double size = 1;
  Wall low = Wall::dirichlet;
  Wall high = Wall::dirichlet;
};

/// du/dt + P(A) u = 0 on a box, where A is the discrete negative Laplacian.
struct JumpOptions {
  std::vector<JumpAxis> axes{};          ///< x first; x is the fastest index of every array
  std::vector<double> polynomial{0, 1};  ///< c0, c1, ...
  TimeScheme scheme = TimeScheme::backward_euler;
  double dt = 0;  ///< stays 0 under the exact scheme
  bool cell_centered = false;
};

/// Advances an array in memory. Arrays are shaped like a snapshot of a result file: an axis has
/// cells + 1 points, walls included, or `cells` if it is periodic or cell-centred.
/// It uses OpenMP's threads; call one object from one thread at a time.
class Jump {
 public:
  /// Transforms `initial` once and keeps no reference to it. Values on Dirichlet walls count as 0.
  Jump(const JumpOptions& options, std::span<const double> initial);
  Jump(Jump&& other) noexcept;
  Jump& operator=(Jump&& other) noexcept;
  ~Jump();

  /// Writes level `step`, from 0 to 10^15. Calls may come in any order.
  void to_step(std::int64_t step, std::span<double> values);
  /// The same for the exact scheme.
  void to_time(double time, std::span<double> values);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace api
}  // namespace modejump

#pragma GCC visibility pop
