// Seeded mutations of valid inputs: a reader may accept or refuse them, and must do nothing else.
// MODEJUMP_FUZZ_ROUNDS sets the number of mutants for each reader.
#include <functional>
#include <random>
#include <string_view>

#include "tests/io/input/scratch.hpp"

namespace modejump::testing {
namespace {

using namespace std::string_literals;

std::string mutated(std::string text, std::mt19937& random) {
  static const Texts tokens{"0",   "-1",  "1e308",    "1e-320", "9223372036854775807",
                            "nan", "inf", "true",     "\"",     "'''",
                            "[",   "]",   "[[",       "{",      "}",
                            "(",   ")",   ",",        ";",      ".",
                            "=",   "\n",  "\t",       " ",      "#",
                            "\\",  "\0"s, "\xFF\xFE", "\u03C0", "\u00A0",
                            "^",   "-",   "<",        "?",      ":",
                            "t",   "x",   "not ",     "max(",   "1979-05-27T07:32:00"};
  for (auto edits = 1 + random() % 3; edits > 0; --edits) {
    const std::size_t at = random() % (text.size() + 1);
    const std::size_t length = random() % 8;
    const std::size_t other = random();
    switch (random() % 5) {
      case 0:
        text.erase(at, length);
        break;
      case 1:
        text.insert(at, tokens[other % tokens.size()]);
        break;
      case 2:
        text.replace(at, length, tokens[other % tokens.size()]);
        break;
      case 3:
        text.insert(at, text.substr(other % (text.size() + 1), 4 * length));
        break;
      default:
        text.replace(at, 1, 1, static_cast<char>(other));
    }
  }
  return text;
}

/// Uses what was read, as a run would.
void exercise(const Case& given) {
  const Grid& grid = given.problem.grid;
  if (grid.points().size() > 1000) return;
  initial_values(given);
  for (const Load& source : given.problem.sources) sample(source.field, {&grid, grid.points()}, 1);
  for (const Face face : given.problem.faces_with_data()) {
    sample(given.problem.data(face).field, Patch::on_face(grid, grid.points(), face), 1);
  }
}

void fuzz(const Texts& seeds, const std::function<Case(const std::string&)>& read) {
  const char* asked = std::getenv("MODEJUMP_FUZZ_ROUNDS");
  const long rounds = asked == nullptr ? 2000 : std::stol(asked);
  for (const std::string& seed : seeds) exercise(read(seed));
  std::mt19937 random(1);
  long accepted = 0;
  for (long round = 0; round < rounds; ++round) {
    const std::string mutant = mutated(seeds[round % seeds.size()], random);
    CAPTURE(mutant);
    try {
      exercise(read(mutant));
      ++accepted;
    } catch (const InputError& error) {
      REQUIRE(*error.what() != '\0');
    }
  }
  CHECK(accepted > 0);
  CHECK(accepted < rounds);
}

TEST_CASE_FIXTURE(Scratch, "case files") {
  const std::string rich = R"(title = 'a'
parameters.k = 2
domain = { cells = [4, 3], size = [1, "k"], origin = [0, -1], mask = "x < 0.7" }
equation.conductivity = 3
initial.value = "x*y"
[boundary]
all = { kind = "robin", transfer = 2, ambient = "t" }
x = { kind = "neumann", flux = 1, schedule = { kind = "sine", period = 2 } }
[[source]]
value = 1
schedule = { kind = "table", points = [[0, 0], [1, 2]], repeat = true }
[time]
dt = 0.5
end = 40
spacing = "log"
[[probe]]
name = "a"
at = [0.5, 0.5]
)";
  fuzz({plain_case, rich}, [&](const std::string& text) {
    Case first = read({"output.compression=1"}, text);
    CHECK_NOTHROW(CHECK(read({}, first.text).snapshots == first.snapshots));
    return first;
  });
}

TEST_CASE_FIXTURE(Scratch, "overrides") {
  fuzz({"probe[0]={name='a', at=[0, 1]}", "time.times=[0.1, 2]", "boundary.all.value=x",
        "domain.cells[1]=3"},
       [&](const std::string& text) { return read({text}); });
}

TEST_CASE_FIXTURE(Scratch, "expressions") {
  fuzz({"sin(pi*x)^2 * exp(-t) + -y**3 / 2.5e-1",
        "0 < x <= 0.5 and not y ? max(x, y, 1) : mod(t, 2)",
        "!(x > 1 || y == 2) * (x ? 1 : y ? 2 : 3)"},
       [&](const std::string& text) { return read({"initial.value=" + text}); });
}

TEST_CASE_FIXTURE(Scratch, "CSV files") {
  const auto reader = [&](const Texts& overrides) {
    return [this, overrides](const std::string& text) {
      write("a.csv", text);
      return read(overrides);
    };
  };
  fuzz({"Load\nt;\"P\"\n0;1,5\n2,5;-3\n", ",t,P\n0,0,1\n1,2,3\n", "# a\n0 1\n4  5\n"},
       reader({"source={value=1, schedule={kind='table', file='a.csv'}}"}));
  fuzz({"u\n2,5\n1\n0,5\n", "1.5,2,3"}, reader({"domain.cells=2", "initial.value.file=a.csv"}));
}

TEST_CASE_FIXTURE(Scratch, ".npy files") {
  fuzz({npy_file("<f8", "(1, 3, 5)", std::string(120, 'a')),
        npy_file(">i2", "(2, 3, 5)", std::string(60, 'a'), true, 2)},
       [&](const std::string& bytes) {
         write("a.npy", bytes);
         return read({"initial.value={file='a.npy', index=-1}"});
       });
}

}  // namespace
}  // namespace modejump::testing
