// Meaningless cases are refused, and the message names the cause.
#include "tests/io/input/scratch.hpp"

namespace modejump::testing {
namespace {

std::string edited(const std::string& from, const std::string& to) {
  std::string text = plain_case;
  return text.replace(text.find(from), from.size(), to);
}

TEST_CASE_FIXTURE(Scratch, "a message gives file, line, key, value and remedy") {
  refuses({}, "case.toml:8: time.dt = -1: must be positive", edited("0.1", "-1"));
  refuses({}, "case.toml:4: equation.difusivity = 2: unknown key; did you mean diffusivity?",
          edited("diff", "dif"));
  refuses({}, "case.toml:7: tmie: unknown key; did you mean time?", edited("time", "tmie"));
  refuses({}, "case.toml:7: time: time.dt is missing", edited("dt = 0.1", ""));
  refuses({}, "case.toml:6: all = dirichlet: not TOML", edited("\"dirichlet\"", "dirichlet"));
  refuses({}, "case.toml: [domain] is missing", "");
  refuses({"time.scheme=crank"},
          "--set: time.scheme = \"crank\": unknown choice; did you mean crank-nicolson? (the "
          "choices are \"backward-euler\", \"crank-nicolson\", \"forward-euler\", \"exact\", "
          "\"adaptive\")");
  CHECK_THROWS_AS(read_case(path("absent.toml")), InputError);
  CHECK_THROWS_AS(read_case(path("")), InputError);
}

TEST_CASE_FIXTURE(Scratch, "values of the wrong type") {
  refuses({"time.dt=true"}, "must be a number");
  refuses({"time.dt=inf"}, "not finite");
  refuses({"initial.value=nan"}, "not finite");
  refuses({"domain.cells=[4.5, 2]"}, "domain.cells[0] = 4.5: must be a whole number");
  refuses({"domain.size=[1]"}, "each of the 2 axes");
  refuses({"title=1979-05-27"}, "title = 1979-05-27: must be text");
  refuses({"time=3"}, "must be a table");
  refuses({"initial.value=[1, 2]"}, "must be a number, an expression");
  refuses({"initial.value=a.npy"}, "{ file = \"a.npy\" }");
}

TEST_CASE_FIXTURE(Scratch, "meaningless overrides") {
  refuses({"time.dt"}, "write key=value");
  refuses({"time..dt=1"}, "write key=value");
  refuses({"time.dt="}, "missing");
  refuses({"time.steps=[1,"}, "not TOML");
  refuses({"time.dt.x=1"}, "has no keys");
  refuses({"probe[1].name=a"}, "probe[0] adds one");
  refuses({"source=[{value=1}, {value=2}]", "source.value=3"}, "name one");
  refuses({"time.end=1", "time.steps=2"}, "keep one of");
  refuses({"parameters.alpah=1"}, "did you mean alpha?",
          plain_case + std::string("[parameters]\nalpha = 1"));
}

TEST_CASE_FIXTURE(Scratch, "meaningless equations and walls") {
  refuses({}, "keep one of", edited("diffusivity = 2", "diffusivity = 2\nconductivity = 1"));
  refuses({"equation.density=2"}, "goes with conductivity");
  refuses({"equation.polynomial=[]"}, "must list the coefficients");
  refuses({}, "y_min has no condition", edited("all", "x"));
  refuses({"boundary.z=neumann"}, "unknown key");
  refuses({"boundary.y_max=periodic"}, "y_max is periodic, but y_min is not");
  refuses({"boundary.x={kind='neumann', value=1}"}, "gradient, flux");
  refuses({"boundary.x={kind='neumann', flux=1, gradient=1}"}, "keep one of");
  refuses({"boundary.x={kind='neumann', flux=1}", "equation.polynomial=[0, 0, 1]"},
          "needs a conductivity");
  refuses({"boundary.x={kind='robin', transfer=1}", "equation.polynomial=[1]"},
          "needs a conductivity");
  refuses({"boundary.x={kind='robin', transfer=1}", "equation.polynomial=[0, -1, 1]"},
          "positive conductivity");
  refuses({"boundary.x={kind='robin', transfer=-1}"}, "negative");
  refuses({"boundary.x=robin"}, "transfer is missing");
  refuses({"boundary.x=neumann", "boundary.y=neumann", "boundary.all=wall"}, "unknown choice");
  refuses({"domain.cells=[4, 1]"}, "axis y has no unknown");
}

TEST_CASE_FIXTURE(Scratch, "clamped walls and masks outside their scope") {
  const std::string plate = "equation.polynomial=[0, 0, 1]";
  refuses({"boundary.x=clamped"}, "degree 2, not 1");
  refuses({"boundary.x=clamped", plate, "domain.centering=cell"}, "node centring");
  refuses({"boundary.x=clamped", plate, "domain.cells=[2, 2, 2, 2]"}, "1 to 3 axes");
  refuses({"domain.mask=x<1", plate}, "degree 1, not 2");
  refuses({"domain.mask=x<1", "domain.centering=cell"}, "node centring");
  refuses({"domain.mask=x<t"}, "cannot change with time");
  refuses({"boundary.mask=dirichlet"}, "no domain.mask");
  refuses({"domain.mask=x<1", "boundary.mask=neumann"}, "only hold a value");
}

TEST_CASE_FIXTURE(Scratch, "meaningless times") {
  refuses({"time.times=[0.25]"}, "between level 2 (t = 0.2) and level 3 (t = 0.3)");
  refuses({"time.end=1.00000001"}, "between level 10");
  refuses({"time.times=[-1]"}, "before time.start");
  refuses({"time.end=0"}, "after time.start");
  refuses({"time.steps=[]"}, "is empty");
  refuses({"time.steps=[-1]"}, "from 0 to");
  refuses({"time.snapshots=3"}, "goes with time.end");
  refuses({"time.scheme=exact"}, "has no steps");
  refuses({}, "takes no dt", edited("steps = [1]", "end = 1\nscheme = 'exact'"));
  refuses({"time.damped_steps=2"}, "only Crank-Nicolson");
  refuses({"time.start=1e20", "time.steps=[1, 2]"}, "the same time");
  refuses({"time.scheme=exact", "time.end=1", "source.value=t^2"}, "in a schedule");
}

TEST_CASE_FIXTURE(Scratch, "time in a steady case") {
  const std::string steady = edited("[time]\ndt = 0.1\nsteps = [1]\n", "");
  refuses({"source.value=t"}, "steady", steady);
  refuses({"source={value=1, schedule={kind='sine', period=1}}"}, "steady", steady);
  refuses({"probe={name='a', at=[0, 0], reaches=1}"}, "steady", steady);
}

TEST_CASE_FIXTURE(Scratch, "meaningless schedules") {
  const auto schedule = [](const std::string& keys) -> Texts {
    return {"source.value=1", "source.schedule={" + keys + "}"};
  };
  refuses(schedule("kind='sine', period=0"), "positive");
  refuses(schedule("kind='sine', period=1, rate=1"), "unknown key");
  refuses(schedule("kind='table', points=[[1, 0], [0, 1]]"), "points[1] = [0, 1]: time 0 comes");
  refuses(schedule("kind='table', points=[0, 1]"), "must be a pair");
  refuses(schedule("kind='table', points=[[1, 0]], repeat=true"), "period");
  refuses({"boundary.all.schedule={kind='sine', period=1}"}, "value is missing");
}

TEST_CASE_FIXTURE(Scratch, "meaningless probes, parameters and output") {
  refuses({"probe={name='a', at=[0, 1.001]}"}, "outside the box; give y from 0 to 1");
  refuses({"probe={name='a', at=[0]}"}, "each of the 2 axes");
  refuses({"probe=[{name='a', at=[0, 0]}, {name='a', at=[1, 1]}]"}, "earlier probe");
  for (const char* name : {"time", "a/b", ".", ""}) {
    refuses({fmt::format("probe={{name='{}', at=[0, 0]}}", name)}, "probe.name");
  }
  for (const char* name : {"x", "x4", "t", "pi", "2a", "a-b"}) {
    refuses({fmt::format("parameters.{}=1", name)}, "this name");
  }
  refuses({"output.fields=[]"}, "nothing is written");
  refuses({"output.compression=10"}, "from 0 to 9");
  refuses({"solver.tolerance=1"}, "less than 1");
}

TEST_CASE_FIXTURE(Scratch, "limits") {
  const auto repeated = [](const std::string& piece, int count) {
    std::string text;
    for (int i = 0; i < count; ++i) text += piece;
    return text;
  };
  refuses({}, "limit of 4 MiB", std::string((4 << 20) + 1, '#'));
  refuses({}, "nested deeper", repeated("a.", 100'000) + "a = 1");
  refuses({}, "nested deeper", "a = " + repeated("[", 100'000));
  refuses({"initial.value=" + repeated("(", 1000)}, "nested deeper");
  refuses({"initial.value=" + repeated("x+", 20'000) + "x"}, "limit");
  refuses({"domain.cells=[" + repeated("2,", 9) + "]"}, "limit of 8");
  refuses({"domain.cells=[" + repeated("1e9,", 8) + "]"}, "points, over the limit");
  refuses({"domain.cells=[9223372036854775807]"}, "whole number");
  refuses({"equation.polynomial=[" + repeated("1,", 34) + "]"}, "limit of 33");
  refuses({"time.steps=[1000000000000001]"}, "whole number");
  refuses({"time.end=1e15"}, "limit of 1e15");
  refuses({"time.end=1", "time.snapshots=100001"}, "to 100000");
  refuses({"output.probe_samples=1e7"}, "to 1000000");
  refuses({"probe=[" + repeated("{},", 10'001) + "]"}, "limit of 10000");
  write("long.csv", repeated(std::string(1000, '\n'), 40'001));
  refuses({"source={value=1, schedule={kind='table', file='long.csv'}}"}, "limit of 20000000");
  std::filesystem::resize_file(path("long.csv"), (std::size_t{4} << 30) + 1);
  refuses({"source={value=1, schedule={kind='table', file='long.csv'}}"}, "limit of 4096 MiB");
}

}  // namespace
}  // namespace modejump::testing
