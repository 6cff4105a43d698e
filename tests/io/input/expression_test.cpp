// Expressions mean what their authors mean, or are refused.
#include <omp.h>

#include <cmath>
#include <numbers>
#include <utility>

#include "io/input/expression/calculus.hpp"
#include "io/input/expression/evaluator.hpp"
#include "io/input/expression/parser.hpp"
#include "tests/io/input/scratch.hpp"

namespace modejump::testing {
namespace {

std::string as_initial(const std::string& expression) {
  return "initial.value=\"" + expression + '"';
}

TEST_CASE_FIXTURE(Scratch, "constant expressions") {
  constexpr double pi = std::numbers::pi;
  const std::vector<std::pair<std::string, double>> expected{{"1/2", 0.5},
                                                             {"pi", pi},
                                                             {"_pi", pi},
                                                             {"2*\u03C0", 2 * pi},
                                                             {"e", std::exp(1)},
                                                             {"-3^2", -9},
                                                             {"(-3)^2", 9},
                                                             {"2^3^2", 512},
                                                             {"2**-1", 0.5},
                                                             {"-2^-2", -0.25},
                                                             {"1 - -2", 3},
                                                             {"8/4/2", 1},
                                                             {"8-4-2", 2},
                                                             {"2*-3", -6},
                                                             {".5 + 5. + 1E2", 105.5},
                                                             {"sin (pi/2)", 1},
                                                             {"SQRT(4)", 2},
                                                             {"log(e)", 1},
                                                             {"log10(1000)", 3},
                                                             {"erf(0)", 0},
                                                             {"floor(-1.5)", -2},
                                                             {"pow(2, 10)", 1024},
                                                             {"mod(-1, 3)", 2},
                                                             {"min(3, 1, 2)", 1},
                                                             {"max(1, 3, 2)", 3},
                                                             {"asinh(1e-20)", 1e-20},
                                                             {"0.5 && 0.5", 1},
                                                             {"0 or not 2 < 1", 1},
                                                             {"!0 * 3", 3},
                                                             {"1 or 0 and 0", 1},
                                                             {"3 > 2 > 1", 1},
                                                             {"0 ? 1 : 0 ? 2 : 3", 3},
                                                             {"1 + (1 ? 2 : 3)", 3},
                                                             {"1e-320", 1e-320}};
  for (const auto& pair : expected) {
    CAPTURE(pair.first);
    CHECK(read({as_initial(pair.first)}).problem.initial.constant() == pair.second);
  }
}

TEST_CASE_FIXTURE(Scratch, "expressions of position") {
  const auto on_line = [&](const std::string& expression) {
    return initial_values(read({"domain.cells=[4]", "domain.size=4", as_initial(expression)}));
  };
  CHECK(on_line("0 < x < 3") == Numbers{0, 1, 1, 0, 0});
  CHECK(on_line("(x >= 1) & (x != 3)") == Numbers{0, 1, 1, 0, 1});
  CHECK(on_line("-x^2") == Numbers{0, -1, -4, -9, -16});
  CHECK(on_line("x > 0 ? 12/x : 7") == Numbers{7, 12, 6, 4, 3});
  CHECK(on_line("(x + 1e15 - 1e15) * 0.1")[1] == 0.1);
  CHECK(initial_values(read({"parameters.a=-2", as_initial("a^3 + 0*x")}))[0] == -8);
  CHECK_THROWS_WITH_AS(on_line("1/(x - 2)"),
                       "--set: initial.value: the value is infinite at x = 2; give a finite value "
                       "at every point",
                       InputError);
  CHECK_THROWS_AS(on_line("max(0, sqrt(x - 1))"), InputError);
}

TEST_CASE_FIXTURE(Scratch, "what has no safe reading is refused") {
  const std::vector<std::pair<std::string, std::string>> causes{
      {"x=5", "write =="},        {"0,5*x", "decimals with a point"},
      {"sin(0,5)", "1 argument"}, {"pow(2)", "2 arguments"},
      {"2x", "write *"},          {"2 (x + 1)", "write *"},
      {"(x)(y)", "write *"},      {"1 000", "write *"},
      {"x % 2", "mod(a, b)"},     {"x < 1 == y", "ambiguous"},
      {"sin x", "sin(...)"},      {"sine(x)", "did you mean sin?"},
      {"z", "unknown name z"},    {"(x", "ends too soon"},
      {"", "ends too soon"},      {"1e999", "no number"},
      {"1/0", "not finite"},      {"1 if x else 2", "condition ? a : b"}};
  for (const auto& [expression, cause] : causes) refuses({as_initial(expression)}, cause);
  refuses({"time.dt=x"}, "unknown name x");
  refuses({"time.dt=t"}, "unknown name t");
}

TEST_CASE_FIXTURE(Scratch, "every way to evaluate agrees with the formula, on any patch") {
  using Exact = double (*)(double, double, double, double);
  const std::vector<std::pair<std::string, Exact>> formulas{
      {"sin(2*pi*x)*cos(y + t) + z^2*exp(-t)",
       [](double x, double y, double z, double t) {
         return std::sin(2 * std::numbers::pi * x) * std::cos(y + t) + z * z * std::exp(-t);
       }},
      {"x + 1 - y*z - x/2", [](double x, double y, double z, double) { return x / 2 + 1 - y * z; }},
      {"y < 0.41 ? z : 2*y",
       [](double, double y, double z, double) { return y < 0.41 ? z : 2 * y; }},
      {"x*z", [](double x, double, double z, double) { return x * z; }},
      {"2*t", [](double, double, double, double t) { return 2 * t; }}};
  const int threads = omp_get_max_threads();
  omp_set_num_threads(3);
  for (const auto& formula : formulas) {
    const Case given = read({"domain.cells=[1200, 1100, 22]", as_initial(formula.first)});
    const Grid& grid = given.problem.grid;
    for (const Patch& patch :
         {Patch{&grid, {3, {}, {31, 29, 23}}}, Patch{&grid, {3, {3, 5, 7}, {4, 1, 6}}},
          Patch{&grid, {3, {}, {1201, 7, 2}}}, Patch{&grid, {3, {}, {3, 1101, 5}}},
          Patch{&grid, {3, {3, 5, 7}, {1, 1, 1}}}, Patch::on_face(grid, grid.points(), {0, 1})}) {
      const Numbers values = sample(given.problem.initial, patch, 0.7);
      double error = 0;
      for (Index i = 0; i < patch.box.size(); ++i) {
        const Position at = patch.position(patch.box.point(i));
        error = std::max(error, std::abs(values[i] - formula.second(at[0], at[1], at[2], 0.7)));
      }
      CHECK_MESSAGE(error < 1e-15, formula.first);
    }
  }
  omp_set_num_threads(threads);
}

input::Expression in_u_and_v(const std::string& text) {
  input::Parameters none;
  return input::parse_expression(text, {"u", "v"}, none);
}

double value_at(const input::Expression& expression, double u, double v) {
  double value = 0;
  input::Evaluator(expression).evaluate(std::array<Operand, 2>{{{&u}, {&v}}}, {&value, 1});
  return value;
}

TEST_CASE("the caller's vectors are evaluated in place, over several blocks") {
  const auto expression = input::with_powers_as_products(in_u_and_v("u^3 - u*(v + 1)^5 + u^-2"));
  for (const auto& node : expression.nodes) CHECK_FALSE(node.is("pow"));
  Numbers u(1300);
  for (std::size_t i = 0; i < u.size(); ++i) u[i] = i + 1.0;
  const double v = 1;
  input::Evaluator(expression).evaluate(std::array<Operand, 2>{{{u.data()}, {&v, true}}}, u);
  Numbers expected;
  for (Index n = 1; n <= 1300; ++n) expected.push_back(n * n * n - 32 * n + 1.0 / (n * n));
  CHECK(u == expected);
}

TEST_CASE("derivatives agree with differences, for every operation") {
  Texts texts{"-(u*v)", "u < v ? u^3 : 1/u", "u > v ? sqrt(-u) : u^v", "acosh(1 + u)", "u^0"};
  for (const input::Operation& operation : input::operations()) {
    const std::string_view name = operation.name;
    if (name == "?" || name == "-a" || name == "acosh") continue;
    if (operation.arity == 1) {
      texts.push_back(fmt::format("{}(u*v)", name));
      continue;
    }
    for (const auto& [a, b] : {std::pair{"u*u", "u + v"}, {"u + v", "u*u"}}) {
      texts.push_back(input::is_name_character(name[0]) ? fmt::format("{}({}, {})", name, a, b)
                                                        : fmt::format("({}) {} ({})", a, name, b));
    }
  }
  for (const std::string& text : texts) {
    const input::Expression f = in_u_and_v(text);
    const double h = 1e-6;
    const double slope = (value_at(f, 0.3 + h, 0.8) - value_at(f, 0.3 - h, 0.8)) / (2 * h);
    CAPTURE(text);
    CHECK(value_at(input::derivative(f, 0), 0.3, 0.8) == doctest::Approx(slope).epsilon(1e-8));
  }
}

TEST_CASE_FIXTURE(Scratch, "a parameter may have the name of a variable that is not in use") {
  CHECK(read({"parameters.r=2", "parameters.u=3", as_initial("r*u")}).problem.initial.constant() ==
        6);
  input::Parameters parameters{{"u", {3}}};
  CHECK_THROWS_WITH(input::parse_expression("2*u", {"u"}, parameters),
                    "u is both a variable and a parameter here; rename the parameter");
}

TEST_CASE_FIXTURE(Scratch, "the longest sum needs no deep stack") {
  std::string sum = "x";
  for (int i = 1; i < 10000; ++i) sum += "+x";
  CHECK(initial_values(read({as_initial(sum)}))[1] == 2500);
}

}  // namespace
}  // namespace modejump::testing
