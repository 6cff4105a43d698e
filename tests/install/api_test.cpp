#include <doctest/doctest.h>
#include <unistd.h>

#include <cmath>
#include <fstream>
#include <modejump/modejump.hpp>
#include <numbers>

namespace modejump {
namespace {

constexpr double pi = std::numbers::pi;

TEST_CASE("a Jump advances an eigenvector by its own factor, and keeps no reference") {
  // 8 cells between fixed walls, by 6 periodic ones of total length 2.
  const auto mode = [](int i) {
    return std::sin(pi * (i % 9) / 8) * std::cos(pi * (i - i % 9) / 27);
  };
  const double eigenvalue = std::pow(16 * std::sin(pi / 16), 2) + std::pow(6 * std::sin(pi / 6), 2);
  JumpOptions options{.axes = {{8}, {6, 2, Wall::periodic, Wall::periodic}}, .dt = 0.01};
  std::vector<double> u(9 * 6);
  for (int i = 0; i < 54; ++i) u[i] = mode(i);
  Jump stepped(options, u);
  options.scheme = TimeScheme::exact;
  options.dt = 0;
  Jump exact(options, u);

  const auto check_factor = [&](double factor) {
    for (int i = 0; i < 54; ++i) CHECK(std::abs(u[i] - factor * mode(i)) < 1e-14 * factor);
  };
  stepped.to_step(7, u);
  check_factor(std::pow(1 + 0.01 * eigenvalue, -7));
  stepped.to_step(0, u);
  check_factor(1);
  exact.to_time(0.3, u);
  check_factor(std::exp(-0.3 * eigenvalue));
  CHECK_THROWS_AS(exact.to_step(1, u), Error);
  CHECK_THROWS_AS(stepped.to_time(1, u), Error);
  CHECK_THROWS_AS(stepped.to_step(-1, u), Error);
  CHECK_THROWS_AS(stepped.to_step(1, std::span(u).first(5)), Error);
}

TEST_CASE("a Jump refuses what is meaningless") {
  const auto refuses = [](const JumpOptions& options, const char* cause, double value = 1) {
    CHECK_THROWS_WITH_AS(Jump(options, std::vector(5, value)), doctest::Contains(cause), Error);
  };
  refuses({.dt = 1}, "axes");
  refuses({.axes = {{4}}}, "dt");
  refuses({.axes = {{5}}, .dt = 1}, "6 points");
  refuses({.axes = {{4, -1}}, .dt = 1}, "size");
  refuses({.axes = {{4, 1, Wall::periodic}}, .dt = 1}, "both sides");
  refuses({.axes = {{1 << 30}, {1 << 30}, {1 << 30}}, .dt = 1}, "more than");
  refuses({.axes = {{4}}, .scheme = TimeScheme::forward_euler, .dt = 1}, "unstable");
  refuses({.axes = {{4}}, .dt = 1}, "x = 0.25", NAN);
}

TEST_CASE("run_case returns probes, and tells bad input from failure") {
  const auto folder =
      std::filesystem::temp_directory_path() / ("modejump-" + std::to_string(getpid()));
  std::filesystem::create_directories(folder);
  const auto file = folder / "warming.toml";
  std::ofstream(file) << "domain.cells = [4]\nequation.diffusivity = 1\nboundary.all = 'neumann'\n"
                         "source.value = 2\ntime = {dt = 0.25, steps = [4, 8]}\n"
                         "probe = [{name = 'p', at = [0.5], reaches = 1.2}]\n";
  for (const bool stepped : {false, true}) {
    const RunResult result = run_case(file, {.output = folder / "r.h5", .stepped = stepped});
    CHECK(result.times == std::vector{1.0, 2.0});
    CHECK(result.probes.at("p").value == doctest::Approx(4).epsilon(1e-14));
    CHECK(result.probes.at("p").reached_at == 0.75);
    CHECK(std::filesystem::exists(result.output));
  }
  const auto blames_input = [&](const RunOptions& options) -> std::optional<bool> {
    try {
      run_case(file, options);
    } catch (const Error& error) {
      return error.bad_input();
    }
    return std::nullopt;
  };
  CHECK(blames_input({.overrides = {"time.dt=-1"}}) == true);
  CHECK(blames_input({.output = file / "r.h5"}) == false);
  std::filesystem::remove_all(folder);
}

TEST_CASE("a Simulation takes arrays, and answers in any order") {
  const auto file =
      std::filesystem::temp_directory_path() / ("modejump-" + std::to_string(getpid()) + ".toml");
  std::ofstream(file)
      << "domain.cells = [2]\nequation.diffusivity = 1\nboundary.all = 'dirichlet'\n"
         "time.dt = 1\nprobe = [{name = 'p', at = [0.5]}]\n";
  for (const bool stepped : {false, true}) {
    std::vector<double> u{0, 8, 0};  // the one unknown decays at the rate 8, so halves in a step
    Simulation simulation(file, {{"time.dt=0.125"}, {{"initial.value", {3}, u}}, stepped});
    CHECK(simulation.shape() == std::vector<std::int64_t>{3});
    simulation.at_step(3, u);
    CHECK(u[1] == doctest::Approx(1).epsilon(1e-14));
    simulation.at_time(0.125, u);
    CHECK(u[1] == doctest::Approx(4).epsilon(1e-14));
    CHECK(simulation.probes(std::vector{0.25, 0.0}).at("p")[0] ==
          doctest::Approx(2).epsilon(1e-14));
    CHECK(simulation.warnings().empty());
    CHECK_THROWS_WITH_AS(simulation.at_time(0.1, u), doctest::Contains("between level 0"), Error);
    CHECK_THROWS_AS(simulation.at_step(1, std::span(u).first(2)), Error);
    CHECK_THROWS_AS(Simulation(file, {.arrays = {{"initial.value", {4}, u}}}), Error);
  }
  std::filesystem::remove(file);
}

}  // namespace
}  // namespace modejump
