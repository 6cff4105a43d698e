#include "io/input/expression/formula.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <numbers>
#include <optional>
#include <utility>

#include "io/input/expression/functions.hpp"
#include "io/input/limits.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/grid.hpp"

namespace modejump::input {
namespace {

constexpr std::size_t longest_text = 19999;  // that muParser takes

struct Term {
  std::string text;
  std::bitset<limits::axes> axes;
  bool computes = false;  ///< more than a number or a variable
};

Term literal(double value) {
  return {value < 0 ? fmt::format("({})", value) : fmt::format("{}", value + 0.0)};
}

Term slot(std::size_t number, std::bitset<limits::axes> axes = {}) {
  return {fmt::format("v{}", number), axes};
}

/// Recursive descent: a method per level of precedence, the loosest first.
class Translator {
 public:
  Translator(std::string_view text, int rank, Parameters& parameters)
      : rest_(trimmed(text)), rank_(rank), parameters_(parameters) {}

  Formula run() {
    Term whole = conditional();
    if (!rest_.empty()) refuse_next("an operator");
    formula_.text = std::move(whole.text);
    formula_.axes = whole.axes;
    return std::move(formula_);
  }

 private:
  std::string_view next_name() const {
    return {rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), is_name_character)};
  }

  void skip(std::size_t count) { rest_ = trimmed(rest_.substr(count)); }

  bool take(std::string_view token) {
    if (is_name_character(token[0]) ? next_name() != token : !rest_.starts_with(token))
      return false;
    skip(token.size());
    return true;
  }

  std::optional<std::string> take_any(std::initializer_list<const char*> tokens) {
    for (const char* token : tokens) {
      if (take(token)) return token;
    }
    return std::nullopt;
  }

  void expect(std::string_view token) {
    if (!take(token)) refuse_next(fmt::format("\"{}\"", token));
  }

  [[noreturn]] void refuse_next(std::string_view expected) const {
    if (rest_.empty()) throw InputError(fmt::format("it ends too soon; add {}", expected));
    std::string remedy = fmt::format("expected {}", expected);
    const char c = rest_[0];
    if (c == '=') remedy = "write == to compare, and otherwise only the right-hand side";
    if (c == ',') remedy = "write decimals with a point; commas separate a function's arguments";
    if (c == '%') remedy = "write mod(a, b) for a remainder";
    if (c == '(' || is_name_character(c)) remedy = "write * between factors, as in 2*x";
    if (next_name() == "if") remedy = "write condition ? a : b";
    throw InputError(fmt::format("cannot read it from \"{}\" on; {}", abridged(rest_), remedy));
  }

  /// Puts the operands into `pattern`, first lifting out those that vary less than the result.
  Term combine(const std::string& pattern, Term a, Term b = {}, Term c = {}) {
    Term result{.axes = a.axes | b.axes | c.axes, .computes = true};
    for (Term* operand : {&a, &b, &c}) {
      const auto axes = operand->axes;
      if (!operand->computes || axes.count() > 1 || axes == result.axes) continue;
      const int axis = axes.none() ? -1 : std::countr_zero(axes.to_ulong());
      formula_.parts.push_back({std::move(operand->text), axis});
      *operand = slot(Formula::first_part_slot + formula_.parts.size() - 1, axes);
    }
    result.text = fmt::format(fmt::runtime(pattern), a.text, b.text, c.text);
    if (result.text.size() > longest_text) {
      throw InputError("the expression is too long; give the values in a file instead");
    }
    return result;
  }

  Term nested(Term (Translator::*level)()) {
    if (++depth_ > limits::expression_nesting) {
      throw InputError(fmt::format("nested deeper than the limit of {}; simplify the expression",
                                   limits::expression_nesting));
    }
    Term term = (this->*level)();
    --depth_;
    return term;
  }

  Term conditional() {
    Term condition = disjunction();
    if (!take("?")) return condition;
    const Term if_true = nested(&Translator::conditional);
    expect(":");
    return combine("(({})?({}):({}))", condition, if_true, nested(&Translator::conditional));
  }

  Term disjunction() {
    Term term = conjunction();
    while (take_any({"||", "|", "or"})) term = combine("{}||{}", term, conjunction());
    return term;
  }

  Term conjunction() {
    Term term = negation();
    while (take_any({"&&", "&", "and"})) term = combine("{}&&{}", term, negation());
    return term;
  }

  Term negation() {
    return take("not") ? combine("(({})==0)", nested(&Translator::negation)) : comparison();
  }

  /// 0 < x < 1 is 0 < x and x < 1.
  Term comparison() {
    Term left = sum();
    std::optional<Term> all;
    char direction = 0;
    while (const auto relation = take_any({"<=", ">=", "==", "!=", "<", ">"})) {
      if (all && (relation->front() != direction || direction == '=' || direction == '!')) {
        throw InputError("this chain of comparisons is ambiguous; join them with \"and\"");
      }
      direction = relation->front();
      Term right = sum();
      const Term link = combine("{}" + *relation + "{}", left, right);
      all = all ? combine("{}&&{}", *all, link) : link;
      left = std::move(right);
    }
    return all.value_or(left);
  }

  Term sum() {
    Term term = product();
    while (const auto sign = take_any({"+", "-"})) {
      term = combine("{}" + *sign + "{}", term, product());
    }
    return term;
  }

  Term product() {
    Term term = factor();
    while (const auto sign = take_any({"*", "/"})) {
      term = combine("{}" + *sign + "{}", term, factor());
    }
    return term;
  }

  /// -x^2 is -(x^2), and 2^3^2 is 2^(3^2).
  Term factor() {
    if (take("+")) return nested(&Translator::factor);
    if (take("-")) return combine("(-{})", nested(&Translator::factor));
    if (take("!")) return combine("({}==0)", nested(&Translator::factor));
    Term base = primary();
    if (!take_any({"^", "**"})) return base;
    const Term exponent = nested(&Translator::factor);
    return exponent.text == "2" ? combine("square({})", base) : combine("({}^{})", base, exponent);
  }

  Term primary() {
    if (take("(")) {
      Term inner = nested(&Translator::conditional);
      expect(")");
      return inner.computes ? combine("({})", inner) : inner;
    }
    if (!rest_.empty() && (is_digit(rest_[0]) || rest_[0] == '.')) return number();
    const std::string_view name = next_name();
    if (name.empty()) refuse_next("a number, a name or \"(\"");
    skip(name.size());
    const auto* function = std::find_if(functions.begin(), functions.end(), [&](const auto& known) {
      return lower_case(name) == known.name;
    });
    if (function != functions.end() && take("(")) return call(*function);
    if (const auto term = variable(name)) return *term;
    if (function == functions.end()) refuse_name(name);
    throw InputError(fmt::format("{0} is a function; write {0}(...)", name));
  }

  Term number() {
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.begin(), rest_.end(), value);
    if (error != std::errc()) {
      throw InputError(fmt::format("\"{}\" starts with no number from 1e-323 to 1e308; give one",
                                   abridged(rest_)));
    }
    skip(end - rest_.begin());
    return literal(value);
  }

  Term call(const Function& function) {
    const std::string name = function.name;
    Term term = nested(&Translator::conditional);
    int count = 1;
    for (; take(","); ++count) {
      term = combine(name + "({},{})", term, nested(&Translator::conditional));
    }
    expect(")");
    const int needed = function.of_one != nullptr ? 1 : 2;
    if (count < needed || (count > needed && !function.of_many)) {
      throw InputError(fmt::format("{} takes {}, not {}; write decimals with a point", name,
                                   needed == 1 ? "1 argument" : "2 arguments", count));
    }
    return needed == 1 ? combine(name + "({})", term) : term;
  }

  std::optional<Term> variable(std::string_view name) {
    if (const auto found = parameters_.find(name); found != parameters_.end()) {
      found->second.used = true;
      return literal(found->second.value);
    }
    if (folded(name) == "pi") return Term{"pi"};
    if (name == "e" || name == "_e") return literal(std::numbers::e);
    for (int axis = 0; axis < rank_; ++axis) {
      if (name == axis_name(axis)) return slot(axis, 1U << axis);
    }
    if (name != "t" || rank_ == 0) return std::nullopt;
    formula_.uses_time = true;
    return slot(Formula::time_slot);
  }

  [[noreturn]] void refuse_name(std::string_view name) const {
    Words known;
    const bool is_call = rest_.starts_with('(');
    if (is_call) {
      for (const Function& function : functions) known.emplace_back(function.name);
    } else {
      for (int axis = 0; axis < rank_; ++axis) known.push_back(axis_name(axis));
      if (rank_ > 0) known.emplace_back("t");
      known.insert(known.end(), {"pi", "e"});
      for (const auto& parameter : parameters_) known.push_back(parameter.first);
    }
    throw InputError(fmt::format("unknown {} {}; {}known here are {}",
                                 is_call ? "function" : "name", abridged(name),
                                 suggestion(name, known), listed(known)));
  }

  std::string_view rest_;
  int rank_;
  Parameters& parameters_;
  int depth_ = 0;
  Formula formula_;
};

}  // namespace

Formula translate(std::string expression, int rank, Parameters& parameters) {
  if (expression.size() > longest_text) {
    throw InputError(fmt::format(
        "the expression is over the limit of {} characters; give the values in a file instead",
        longest_text));
  }
  // What comes along when a formula is copied from a document.
  for (const auto& [typeset, typed] : {std::pair{"\u03C0", " pi "},
                                       {"\u2212", "-"},
                                       {"\u00D7", "*"},
                                       {"\u00B7", "*"},
                                       {"\u00A0", " "}}) {
    replace_all(expression, typeset, typed);
  }
  return Translator(expression, rank, parameters).run();
}

bool is_reserved(std::string_view name) {
  for (int axis = 0; axis < limits::axes; ++axis) {
    if (name == axis_name(axis)) return true;
  }
  return name == "t" || name == "pi" || name == "and" || name == "or" || name == "not";
}

}  // namespace modejump::input
