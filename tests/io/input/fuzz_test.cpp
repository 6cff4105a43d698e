// Seeded mutations of valid inputs: a reader may accept or refuse them, and must do nothing else.
// MODEJUMP_FUZZ_ROUNDS sets the number of mutants for each reader.
#include <array>
#include <functional>
#include <random>
#include <string_view>

#include "solvers/problem/body/body.hpp"
#include "tests/io/input/binary_files.hpp"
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

/// Leaves every byte in its place, as formats with offsets need.
std::string overwritten(std::string bytes, std::mt19937& random) {
  for (auto edits = 1 + random() % 3; edits > 0; --edits) {
    char& byte = bytes[random() % bytes.size()];
    const std::array<unsigned long, 5> values{0, 255, random() % 17, byte + 1UL, random()};
    byte = static_cast<char>(values[random() % values.size()]);
  }
  if (random() % 16 == 0) bytes.resize(random() % bytes.size());
  return bytes;
}

/// Uses what was read, as a run would.
void exercise(const Case& given) {
  const Grid& grid = given.problem.grid;
  if (grid.points().size() > 1000) return;
  initial_values(given);
  for (const Load& source : given.problem.sources) sample(source.field, {&grid, grid.points()}, 1);
  const Body body(given.problem);
  for (const AppliedLoad& load : body.loads()) {
    if (load.boundary < 0) continue;
    for (const Facets& facets : body.shape().facets(load.boundary)) facets.sample(load.field, 1);
  }
}

void fuzz(const Texts& seeds, const std::function<Case(const std::string&)>& read,
          decltype(&mutated) mutate = mutated, long share = 1) {
  const char* asked = std::getenv("MODEJUMP_FUZZ_ROUNDS");
  const long rounds = (asked == nullptr ? 2000 : std::stol(asked)) / share;
  for (const std::string& seed : seeds) exercise(read(seed));
  std::mt19937 random(1);
  long accepted = 0;
  for (long round = 0; round < rounds; ++round) {
    const std::string mutant = mutate(seeds[round % seeds.size()], random);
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
  fuzz({"12 + x*sin(2*pi*t/365) - cos(1 - t)", "(1 - exp(-t/2))^2 / e^t + (y < 0.5 ? t : 1)"},
       [&](const std::string& text) { return read({"source.value=" + text}); });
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

TEST_CASE_FIXTURE(Scratch, "tables of loggers") {
  // The first line holds the schedule's keys, and the others are the file.
  fuzz({R"(column='te', time_format='%m/%d/%y %I:%M:%S %p', missing=[-99, 'x']
Plot
#,Date,"Temp, C",Lux
1,06/15/21 11:00:00 AM,5.0,"1,033.3"
2,06/15/21 12:07:13 PM,,
3,06/15/21 01:00:00 PM,-99,1
4,06/16/21 01:00:00 PM,9,2)",
        "column=5, time_column=[1, 2, 3, 4]\n#YY MM DD hh T\n2023 12 31 24 5\n2024 1 1 1 7\nend\n",
        "interval=2, repeat=true, decimal=','\nload\nW\n1.234,5\n\nNA\n2,5\n",
        "column='b'\n;t;a;b\n0;2024-01-01T00:00:00.5+01:00;1;2\n1;20240102:0010;3;4\nsum;;4;6\n",
        "time_format='%a %d %b %j %T %z'\nMon 1 Jan 1 00:00:00 Z|1\nTue 1 Jan 2 00:00:00 -01|2\n"},
       [&](const std::string& text) {
         const std::size_t keys = std::min(text.find('\n'), text.size());
         write("a.csv", text.substr(keys));
         return read({"source={value=1, schedule={kind='table', file='a.csv', " +
                      text.substr(0, keys) + "}}"});
       });
}

/// With `resample`, every shape is read to the end.
Case read_resampled(const Scratch& scratch, const std::string& name, const std::string& bytes,
                    bool is_stack = false) {
  scratch.write(name, bytes);
  return scratch.read(
      {is_stack ? "domain.cells=[4, 2, 2]" : "domain.cells=[4, 2]",
       fmt::format("initial.value={{file='{}', resample='linear', equals=[1, 97]}}", name)});
}

TEST_CASE_FIXTURE(Scratch, ".npz files") {
  const std::string member = npy_file("<i2", "(3, 5)", std::string(30, '\1'));
  fuzz(
      {member},
      [&](const std::string& bytes) {
        return read_resampled(*this, "a.npz", zip_file("u.npy", bytes));
      },
      mutated, 2);
  fuzz(
      {zip_file("a.npy", member)},
      [&](const std::string& bytes) { return read_resampled(*this, "a.npz", bytes); }, overwritten,
      2);
}

TEST_CASE_FIXTURE(Scratch, "PNG files") {
  // Checksums would stop nearly every mutant of a whole file.
  fuzz(
      {png_content(8, 0, 1), png_content(16, 4, 4), png_content(8, 6, 4), png_content(2, 3, 1)},
      [&](const std::string& content) { return read_resampled(*this, "a.png", png_file(content)); },
      overwritten);
  fuzz(
      {png_file(png_content(8, 0, 1))},
      [&](const std::string& bytes) { return read_resampled(*this, "a.png", bytes); }, mutated, 2);
}

TEST_CASE_FIXTURE(Scratch, "TIFF files") {
  const auto file = path("seed.tif");
  fuzz(
      {tiff_file(file, 1, COMPRESSION_NONE, false), tiff_file(file, 16, COMPRESSION_LZW, false),
       tiff_file(file, 8, COMPRESSION_ADOBE_DEFLATE, true),
       tiff_file(file, 4, COMPRESSION_PACKBITS, true)},
      [&](const std::string& bytes) { return read_resampled(*this, "a.tif", bytes, true); },
      overwritten);
}

TEST_CASE_FIXTURE(Scratch, "netCDF and MATLAB files") {
  // The HDF5 library does not survive all damage to its own structures, so the content is mutated.
  fuzz(
      {netcdf_recipe(), netcdf_recipe() + 'm'},
      [&](const std::string& recipe) {
        const char* name = recipe.size() % 2 == 0 ? "a.nc" : "a.mat";
        write_netcdf(path(name), recipe);
        return read({fmt::format("initial.value={{file='{}', resample='nearest'}}", name)});
      },
      overwritten, 4);
}

}  // namespace
}  // namespace modejump::testing
