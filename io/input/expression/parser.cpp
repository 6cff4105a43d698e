#include "io/input/expression/parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <numbers>
#include <optional>
#include <utility>

#include "io/input/limits.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/grid.hpp"

namespace modejump::input {
namespace {

/// Recursive descent: a method per level of precedence, the loosest first. Each returns a node.
class ExpressionParser {
 public:
  ExpressionParser(std::string_view text, const Words& variables, Parameters& parameters)
      : rest_(trimmed(text)), variables_(variables), parameters_(parameters) {}

  Expression run() {
    const int whole = conditional();
    if (!rest_.empty()) refuse_next("an operator");
    return tree_.extract(whole);
  }

  Words terms() {
    const std::string_view whole = rest_;
    Words found;
    do {
      const char* start = rest_.data();
      // Only "not" can begin an expression and no product.
      if (next_name() == "not") break;
      product();
      found.emplace_back(trimmed({start, rest_.empty() ? whole.end() : rest_.data()}));
    } while (take_any({"+", "-"}));
    return rest_.empty() ? found : Words{std::string(whole)};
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

  int is_zero(int node) { return tree_.apply("==", node, tree_.number(0)); }

  int nested(int (ExpressionParser::*level)()) {
    if (++depth_ > limits::expression_nesting) {
      throw InputError(fmt::format("nested deeper than the limit of {}; simplify the expression",
                                   limits::expression_nesting));
    }
    const int term = (this->*level)();
    --depth_;
    return term;
  }

  int conditional() {
    const int condition = disjunction();
    if (!take("?")) return condition;
    const int if_true = nested(&ExpressionParser::conditional);
    expect(":");
    return tree_.apply("?", condition, if_true, nested(&ExpressionParser::conditional));
  }

  int disjunction() {
    int term = conjunction();
    while (take_any({"||", "|", "or"})) term = tree_.apply("||", term, conjunction());
    return term;
  }

  int conjunction() {
    int term = negation();
    while (take_any({"&&", "&", "and"})) term = tree_.apply("&&", term, negation());
    return term;
  }

  int negation() {
    return take("not") ? is_zero(nested(&ExpressionParser::negation)) : comparison();
  }

  /// 0 < x < 1 is 0 < x and x < 1.
  int comparison() {
    int left = sum();
    std::optional<int> all;
    char direction = 0;
    while (const auto relation = take_any({"<=", ">=", "==", "!=", "<", ">"})) {
      if (all && (relation->front() != direction || direction == '=' || direction == '!')) {
        throw InputError("this chain of comparisons is ambiguous; join them with \"and\"");
      }
      direction = relation->front();
      const int right = sum();
      const int link = tree_.apply(*relation, left, right);
      all = all ? tree_.apply("&&", *all, link) : link;
      left = right;
    }
    return all.value_or(left);
  }

  int sum() {
    int term = product();
    while (const auto sign = take_any({"+", "-"})) {
      term = tree_.apply(*sign, term, product());
    }
    return term;
  }

  int product() {
    int term = factor();
    while (const auto sign = take_any({"*", "/"})) {
      term = tree_.apply(*sign, term, factor());
    }
    return term;
  }

  /// -x^2 is -(x^2), and 2^3^2 is 2^(3^2).
  int factor() {
    if (take("+")) return nested(&ExpressionParser::factor);
    if (take("-")) return tree_.apply("-a", nested(&ExpressionParser::factor));
    if (take("!")) return is_zero(nested(&ExpressionParser::factor));
    const int base = primary();
    if (!take_any({"^", "**"})) return base;
    const int exponent = nested(&ExpressionParser::factor);
    return tree_[exponent].constant() == 2 ? tree_.apply("square", base)
                                           : tree_.apply("pow", base, exponent);
  }

  int primary() {
    if (take("(")) {
      const int inner = nested(&ExpressionParser::conditional);
      expect(")");
      return inner;
    }
    if (!rest_.empty() && (is_digit(rest_[0]) || rest_[0] == '.')) return number();
    const std::string_view name = next_name();
    if (name.empty()) refuse_next("a number, a name or \"(\"");
    skip(name.size());
    const Operation* function = find_operation(lower_case(name));
    if (function != nullptr && take("(")) return call(*function);
    if (const auto term = variable(name)) return *term;
    if (function == nullptr) refuse_name(name);
    throw InputError(fmt::format("{0} is a function; write {0}(...)", name));
  }

  int number() {
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.begin(), rest_.end(), value);
    if (error != std::errc()) {
      throw InputError(fmt::format("\"{}\" starts with no number from 1e-323 to 1e308; give one",
                                   abridged(rest_)));
    }
    skip(end - rest_.begin());
    return tree_.number(value);
  }

  int call(const Operation& function) {
    const std::string_view name = function.name;
    const bool takes_many = name == "min" || name == "max" || name == "hypot";
    int term = nested(&ExpressionParser::conditional);
    int count = 1;
    for (; take(","); ++count) {
      const int next = nested(&ExpressionParser::conditional);
      if (function.arity == 2) term = tree_.apply(name, term, next);
    }
    expect(")");
    const int needed = function.arity;
    if (count < needed || (count > needed && !takes_many)) {
      throw InputError(fmt::format("{} takes {}, not {}; write decimals with a point", name,
                                   needed == 1 ? "1 argument" : "2 arguments", count));
    }
    return needed == 1 ? tree_.apply(name, term) : term;
  }

  std::optional<int> variable(std::string_view name) {
    const auto place = std::find(variables_.begin(), variables_.end(), name);
    if (const auto found = parameters_.find(name); found != parameters_.end()) {
      if (place != variables_.end()) {
        throw InputError(
            fmt::format("{} is both a variable and a parameter here; rename the parameter", name));
      }
      found->second.used = true;
      return tree_.number(found->second.value + 0.0);  // never -0
    }
    if (place != variables_.end())
      return tree_.variable(static_cast<int>(place - variables_.begin()));
    if (folded(name) == "pi") return tree_.number(std::numbers::pi);
    if (name == "e" || name == "_e") return tree_.number(std::numbers::e);
    return std::nullopt;
  }

  [[noreturn]] void refuse_name(std::string_view name) const {
    Words known;
    const bool is_call = rest_.starts_with('(');
    if (is_call) {
      for (const Operation& operation : operations()) {
        if (is_name_character(operation.name[0])) known.emplace_back(operation.name);
      }
    } else {
      known = variables_;
      known.insert(known.end(), {"pi", "e"});
      for (const auto& parameter : parameters_) known.push_back(parameter.first);
    }
    throw InputError(fmt::format("unknown {} {}; {}known here are {}",
                                 is_call ? "function" : "name", abridged(name),
                                 suggestion(name, known), listed(known)));
  }

  std::string_view rest_;
  const Words& variables_;
  Parameters& parameters_;
  int depth_ = 0;
  ExpressionBuilder tree_;
};

/// Without what comes along when a formula is copied from a document.
std::string as_typed(std::string text) {
  for (const auto& [typeset, typed] : {std::pair{"\u03C0", " pi "},
                                       {"\u2212", "-"},
                                       {"\u00D7", "*"},
                                       {"\u00B7", "*"},
                                       {"\u00A0", " "}}) {
    replace_all(text, typeset, typed);
  }
  return text;
}

}  // namespace

Expression parse_expression(std::string text, const Words& variables, Parameters& parameters) {
  if (text.size() > limits::expression_characters) {
    throw InputError(fmt::format(
        "the expression is over the limit of {} characters; give the values in a file instead",
        limits::expression_characters));
  }
  return ExpressionParser(as_typed(std::move(text)), variables, parameters).run();
}

Words terms_of(std::string text, const Words& variables, Parameters& parameters) {
  return ExpressionParser(as_typed(std::move(text)), variables, parameters).terms();
}

bool is_reserved(std::string_view name) {
  for (int axis = 0; axis < limits::axes; ++axis) {
    if (name == axis_name(axis)) return true;
  }
  return name == "t" || name == "pi" || name == "and" || name == "or" || name == "not";
}

}  // namespace modejump::input
