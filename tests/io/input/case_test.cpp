// What a valid case file means.
#include <cmath>
#include <numbers>

#include "tests/io/input/scratch.hpp"

namespace modejump::testing {
namespace {

using Levels = std::vector<Level>;

Levels levels(const std::vector<Instant>& instants) {
  Levels result;
  for (const Instant& instant : instants) result.push_back(instant.level);
  return result;
}

constexpr const char* full_case = R"(title = "A \"full\" case"
[parameters]
width = 2
half = "width / 2"
[domain]
cells = [4, 3, "2 * width"]
size = ["width", 3, "2*pi"]
origin = [1, -1, 0]
centering = "Cell"
[equation]
conductivity = 4
density = 3
specific_heat = 5
[boundary]
all = { kind = "dirichlet", value = 7 }
x = { kind = "neumann", flux = 6, schedule = { kind = "sine", period = 80, phase = "pi/2" } }
x_max = { kind = "ROBIN", transfer = 10, ambient = "x" }
z = "periodic"
[[source]]
value = 0.30000000000000004
schedule = { kind = "exponential", rate = -1 }
[[source]]
value = "half"
schedule = { kind = "table", points = [[0, 0], [1, 2]], interpolation = "hold", repeat = true }
[time]
scheme = "Crank_Nicolson"
damped_steps = 2
dt = 0.5
start = 1
steps = [1e12, 3, 0, 3.0, 1_000_000_000_000_000]
[[probe]]
name = "a"
at = [3, 0, "pi"]
reaches = 2
[output]
fields = ["laplacian"]
precision = "single"
compression = 4
[solver]
tolerance = 1e-8
)";

void check_full_case(const Case& read) {
  const Problem& problem = read.problem;
  const auto& axes = problem.grid.axes;
  CHECK(read.title == "A \"full\" case");
  CHECK(axes[2].cells == 4);
  CHECK(axes[2].size == 2 * std::numbers::pi);
  CHECK(axes[1].origin == -1);
  CHECK(axes[1].centering == Centering::cell);
  CHECK(axes[0].walls == std::array{WallKind::neumann, WallKind::robin});
  CHECK(problem.wall({0, 1}).transfer.constant() == 10);
  CHECK(axes[2].periodic());
  CHECK(problem.material->conductivity.at(0).constant() == 4);
  CHECK(problem.material->density->constant() == 3);
  CHECK(problem.material->specific_heat->constant() == 5);
  CHECK(problem.wall({0, 0}).fluxes.at(0).field.constant() == 6);
  CHECK(problem.wall({0, 0}).fluxes.at(0).schedule ==
        Schedule(SineSchedule{80, std::numbers::pi / 2}));
  CHECK(sample(problem.wall({0, 1}).values.at(0).field,
               Patch::on_face(problem.grid, problem.grid.points(), {0, 1})) == Numbers(12, 3));
  CHECK(problem.wall({1, 1}).values.at(0).field.constant() == 7);
  CHECK(problem.sources[0].field.constant() == 0.1 + 0.2);
  CHECK(problem.sources[0].schedule == Schedule(ExponentialSchedule{-1}));
  CHECK(problem.sources[1].field.constant() == 1);
  CHECK(problem.sources[1].schedule == Schedule(TableSchedule{{0, 1}, {0, 2}, true, true}));
  CHECK(problem.clock->scheme == Scheme::crank_nicolson);
  CHECK(problem.clock->damped_steps == 2);
  CHECK(levels(read.snapshots) == Levels{0, 3, 1'000'000'000'000, limits::level});
  CHECK(read.snapshots[1].time == 2.5);
  CHECK(problem.probes[0].at[2] == std::numbers::pi);
  CHECK(problem.probes[0].reaches == 2);
  CHECK((!read.output.u && read.output.laplacian && read.output.single_precision));
  CHECK(read.output.compression == 4);
  CHECK(problem.tolerance == 1e-8);
}

TEST_CASE_FIXTURE(Scratch, "every key arrives, also through the rewritten text") {
  check_full_case(read({}, full_case));
  CHECK(read({}, full_case).text == full_case);
  check_full_case(read({}, read({"time.dt=0.5"}, full_case).text));
}

TEST_CASE_FIXTURE(Scratch, "defaults") {
  const Case plain = read();
  CHECK(plain.title == "case");
  CHECK(read_case(write("other.toml", plain.text)).title == "case");
  CHECK(plain.text.ends_with(plain_case));
  CHECK(plain.problem.grid.axes[1].size == 1);
  CHECK(plain.problem.grid.points().size() == 15);
  CHECK(plain.problem.clock->scheme == Scheme::backward_euler);
  CHECK(plain.problem.initial.is_zero());
  CHECK(plain.problem.loads().empty());
  CHECK((plain.output.u && !plain.output.laplacian && plain.probe_samples.empty()));
}

TEST_CASE_FIXTURE(Scratch, "a steady case has one instant") {
  const std::string text = plain_case;
  const Case steady =
      read({"probe={name='a', at=[0, 1]}", "initial.value=1"}, text.substr(0, text.find("[time]")));
  CHECK(!steady.problem.clock);
  CHECK(steady.snapshots == std::vector{Instant{}});
  CHECK(steady.probe_samples == steady.snapshots);
  CHECK(steady.warnings.size() == 1);
}

TEST_CASE_FIXTURE(Scratch, "snapshots lie on levels") {
  CHECK(read({"time.end=1", "time.dt=1/65"}).snapshots.back().level == 65);
  CHECK(levels(read({"time.end=0.3"}).snapshots) == Levels{0, 1, 2, 3});
  CHECK(levels(read({"time.end=1", "time.snapshots=3"}).snapshots) == Levels{0, 3, 7, 10});
  CHECK(levels(read({"time.end=100", "time.snapshots=4", "time.spacing=log"}).snapshots) ==
        Levels{0, 1, 10, 100, 1000});
  CHECK(levels(read({"time.start=-1", "time.times=[8000000.1, -1, 0.3]"}).snapshots) ==
        Levels{0, 13, 80000011});
  CHECK(read({"time.end=1e14"}).snapshots.back().level == limits::level);
}

TEST_CASE_FIXTURE(Scratch, "probe samples are even, and hold every snapshot once") {
  const std::string probe = "probe={name='a', at=[0, 1]}";
  CHECK(levels(read({probe, "time.steps=[7, 100]", "output.probe_samples=4"}).probe_samples) ==
        Levels{0, 7, 25, 50, 75, 100});
  CHECK(read({probe, "time.steps=1e15"}).probe_samples.size() == 201);
  CHECK(levels(read({probe, "output.probe_samples=0"}).probe_samples) == Levels{1});
  const Case exact =
      read({probe, "time.scheme=exact", "time.times=[0.1, 0.3]", "output.probe_samples=3"});
  REQUIRE(exact.probe_samples.size() == 4);
  CHECK(exact.probe_samples[1] == Instant{0, 0.1});
}

TEST_CASE_FIXTURE(Scratch, "an override replaces its alternatives and reaches into lists") {
  const Case changed = read(
      {"equation.diffusivity=3", "time.end=2", "time.scheme=exact", "probe[0].at[1]=1",
       "probe[1]={name='b', at=[1, 1, 1]}", "source[1].value=sin(pi/2)", "boundary.x.gradient=5",
       "boundary.y_min=neumann", "boundary.y_min.flux=6", "parameters.width=4", "title=Run #2"},
      full_case);
  CHECK(!changed.problem.material->density);
  CHECK(changed.snapshots.back() == Instant{0, 2});
  CHECK(changed.problem.probes[0].at[1] == 1);
  CHECK(changed.problem.probes[1].name == "b");
  CHECK(changed.problem.sources[1].field.constant() == 1);
  CHECK(changed.problem.wall({0, 0}).gradients.at(0).field.constant() == 5);
  CHECK(changed.problem.wall({1, 0}).fluxes.at(0).field.constant() == 6);
  CHECK(changed.problem.grid.axes[2].cells == 8);
  CHECK(changed.title == "Run #2");
}

TEST_CASE_FIXTURE(Scratch, "keys are located") {
  const Case located = read({"time.dt=1"});
  CHECK(located.locate("time.dt") == "--set");
  CHECK(located.locate("equation.diffusivity").ends_with("case.toml:4"));
  CHECK(located.locate("boundary.x_min").ends_with("case.toml:5"));
  CHECK(located.locate("source").ends_with("case.toml"));
}

TEST_CASE_FIXTURE(Scratch, "a robin wall without transfer is insulated") {
  const Case insulated = read({"boundary.x={kind='robin', transfer=0, ambient=5}"});
  CHECK(insulated.problem.grid.axes[0].walls[0] == WallKind::neumann);
  CHECK(insulated.problem.loads().empty());
}

TEST_CASE_FIXTURE(Scratch, "a case file may be saved in any common way") {
  const std::string latin = "title = \"20 \xB0\"\n" + std::string(plain_case);
  const std::string clean = "title = \"20 \u00B0\"\n" + std::string(plain_case);
  std::string little;
  std::string big;
  std::string windows;
  std::string old_mac;
  for (const char c : latin) {
    little += {c, '\0'};
    big += {'\0', c};
    windows += c == '\n' ? "\r\n" : std::string(1, c);
    old_mac += c == '\n' ? '\r' : c;
  }
  for (const std::string& saved : {"\uFEFF" + clean, latin, "\xFF\xFE" + little, "\xFE\xFF" + big,
                                   little, big, windows, old_mac}) {
    CHECK(read({}, saved).text == clean);
  }
  CHECK(read({}, "title\u00A0=\u00A0'a\u00A0b'\n" + std::string(plain_case)).title == "a\u00A0b");
}

}  // namespace
}  // namespace modejump::testing
