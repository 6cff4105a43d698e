#include "io/input/expression/separation.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

using Node = Expression::Node;

/// offset + slope t. The extra digits give 2*pi*t/365 a period of exactly 365.
struct Affine {
  long double offset = 0;
  long double slope = 0;
};

std::optional<Affine> affine_form(const Node& node, int time,
                                  std::span<const std::optional<Affine>> earlier) {
  if (node.constant()) return Affine{node.number};
  if (node.variable == time) return Affine{0, 1};
  for (int i = 0; i < node.arity(); ++i) {
    if (!earlier[node.operands[i]]) return std::nullopt;
  }
  if (node.arity() == 0) return std::nullopt;
  const Affine a = *earlier[node.operands[0]];
  const Affine b = *earlier[node.operands[node.arity() - 1]];
  if (node.is("-a")) return Affine{-a.offset, -a.slope};
  if (node.is("+")) return Affine{a.offset + b.offset, a.slope + b.slope};
  if (node.is("-")) return Affine{a.offset - b.offset, a.slope - b.slope};
  if (node.is("/") && b.slope == 0) return Affine{a.offset / b.offset, a.slope / b.offset};
  if (node.is("*") && (a.slope == 0 || b.slope == 0))
    return Affine{a.offset * b.offset, a.slope * b.offset + a.offset * b.slope};
  return std::nullopt;
}

/// A function of t alone. By default it is 1, the exponential of rate 0.
struct TimeTerm {
  enum class Kind { exponential, ramp, sine };

  Kind kind = Kind::exponential;
  double rate = 0;
  SineSchedule sine;

  bool operator==(const TimeTerm&) const = default;
  bool is_one() const { return *this == TimeTerm(); }
};

std::optional<TimeTerm> product_of(const TimeTerm& a, const TimeTerm& b) {
  if (a.is_one() || b.is_one()) return a.is_one() ? b : a;
  if (a.kind != TimeTerm::Kind::exponential || b.kind != a.kind || !std::isfinite(a.rate + b.rate))
    return std::nullopt;
  return TimeTerm{.rate = a.rate + b.rate};
}

/// Multiplies `schedule` by the factor, if the product is a schedule.
bool fold_into(Schedule& schedule, TimeTerm factor, double start) {
  constexpr double never = 1e300;  // the end of a ramp
  if (factor.is_one()) return true;
  if (const auto* growth = std::get_if<ExponentialSchedule>(&schedule)) {
    const auto product = product_of(factor, {.rate = growth->rate});
    if (!product) return false;
    factor = *product;
  } else if (!is_constant(schedule)) {
    return false;
  }
  if (factor.kind == TimeTerm::Kind::exponential) schedule = ExponentialSchedule{factor.rate};
  if (factor.kind == TimeTerm::Kind::sine) schedule = factor.sine;
  if (factor.kind == TimeTerm::Kind::ramp)
    schedule = TableSchedule{{start, never}, {0, never - start}};
  return true;
}

class TermSplitter {
 public:
  TermSplitter(int time, double start) : time_(time), start_(start) {}

  std::optional<std::vector<SeparatedTerm>> run(const Expression& expression,
                                                const Schedule& common) {
    const int root = tree_.insert(expression);
    for (int n = 0; n <= root; ++n) {
      const Node node = tree_[n];
      affine_.push_back(affine_form(node, time_, affine_));
      auto sum = node.variables[time_] ? split(node) : Sum{{n, {}}};
      if (!sum || sum->size() > limits::separated_terms) return std::nullopt;
      sums_.push_back(std::move(*sum));
    }
    std::vector<SeparatedTerm> terms;
    for (const auto& [field, factor] : sums_.back()) {
      if (tree_[field].constant() == 0) continue;
      SeparatedTerm& term = terms.emplace_back();
      term.field = tree_.extract(field);
      term.schedule = common;
      if (!fold_into(term.schedule, factor, start_) || !std::isfinite(tree_[field].number))
        return std::nullopt;
    }
    return terms;
  }

 private:
  struct Term {
    int field = 0;
    TimeTerm factor;
  };
  using Sum = std::vector<Term>;  ///< no two terms have the same factor

  std::optional<Sum> split(const Node& node) {
    // t is start + (t - start), so that a late start cancels among the numbers.
    if (node.variable == time_) {
      Sum sum{{tree_.number(1), {TimeTerm::Kind::ramp}}};
      if (start_ != 0) sum.push_back({tree_.number(start_), {}});
      return sum;
    }
    const auto [a, b, c] = node.operands;
    if (node.is("+") || node.is("-"))
      return termwise(sums_[a], sums_[b],
                      [&](int p, int q) { return tree_.apply(node.operation->name, p, q); });
    if (node.is("-a"))
      return termwise(sums_[a], {}, [&](int p, int) { return tree_.apply("-a", p); });
    if (node.is("?") && !tree_[a].variables[time_]) {
      return termwise(sums_[b], sums_[c], [&, condition = a](int p, int q) {
        return tree_.apply("?", condition, p, q);
      });
    }
    if (node.is("*") || node.is("square"))
      return multiply(sums_[a], "*", sums_[node.is("*") ? b : a]);
    if (node.is("/")) return divide(sums_[a], sums_[b]);
    if ((node.is("sin") || node.is("cos")) && affine_[a]) return sine(*affine_[a], node.is("cos"));
    if (node.is("exp") && affine_[a]) return exponential(*affine_[a], 1);
    if (node.is("pow") && tree_[a].constant() > 0 && affine_[b])
      return exponential(*affine_[b], std::log(tree_[a].number));
    return std::nullopt;
  }

  template <class Combine>
  Sum termwise(const Sum& a, const Sum& b, const Combine& combine) {
    const int zero = tree_.number(0);
    Sum sum;
    for (const Term& term : a) {
      const auto other = find(b, term.factor);
      sum.push_back({combine(term.field, other == b.end() ? zero : other->field), term.factor});
    }
    for (const Term& term : b) {
      if (find(a, term.factor) == a.end()) sum.push_back({combine(zero, term.field), term.factor});
    }
    return sum;
  }

  /// Multiplies the factors, and applies `operation` to the fields.
  std::optional<Sum> multiply(const Sum& a, std::string_view operation, const Sum& b) {
    Sum sum;
    for (const Term& first : a) {
      for (const Term& second : b) {
        const auto factor = product_of(first.factor, second.factor);
        if (!factor || sum.size() > limits::separated_terms) return std::nullopt;
        const int field = tree_.apply(operation, first.field, second.field);
        if (const auto same = find(sum, *factor); same != sum.end()) {
          sum[same - sum.cbegin()].field = tree_.apply("+", same->field, field);
        } else {
          sum.push_back({field, *factor});
        }
      }
    }
    return sum;
  }

  std::optional<Sum> divide(const Sum& a, Sum b) {
    if (b.size() > 1 || b[0].factor.kind != TimeTerm::Kind::exponential) return std::nullopt;
    b[0].factor.rate = -b[0].factor.rate;
    return multiply(a, "/", b);
  }

  std::optional<Sum> sine(Affine angle, bool is_cosine) {
    if (is_cosine) angle.offset += std::numbers::pi_v<long double> / 2;
    if (angle.slope == 0)
      return Sum{{tree_.number(static_cast<double>(std::sin(angle.offset))), {}}};
    const double sign = angle.slope > 0 ? 1 : -1;
    const auto period = static_cast<double>(2 * std::numbers::pi / std::abs(angle.slope));
    const auto phase =
        static_cast<double>(std::remainder(sign * angle.offset, 2 * std::numbers::pi));
    if (!std::isnormal(period) || !std::isfinite(phase)) return std::nullopt;
    return Sum{{tree_.number(sign), {TimeTerm::Kind::sine, 0, {period, phase}}}};
  }

  std::optional<Sum> exponential(Affine exponent, double log_of_base) {
    // Further out, the field or the factor could overflow while their product does not.
    constexpr double largest_offset = 300;
    const long double offset = exponent.offset * log_of_base;
    const auto rate = static_cast<double>(exponent.slope * log_of_base);
    if (!std::isfinite(rate) || !(std::abs(offset) <= largest_offset)) return std::nullopt;
    return Sum{{tree_.number(static_cast<double>(std::exp(offset))), {.rate = rate}}};
  }

  static Sum::const_iterator find(const Sum& sum, const TimeTerm& factor) {
    return std::find_if(sum.begin(), sum.end(),
                        [&](const Term& term) { return term.factor == factor; });
  }

  int time_;
  double start_;
  ExpressionBuilder tree_;
  std::vector<std::optional<Affine>> affine_;  ///< of each node that is so
  std::vector<Sum> sums_;                      ///< of each node
};

}  // namespace

std::optional<std::vector<SeparatedTerm>> separate(const Expression& expression, int time,
                                                   double start, const Schedule& schedule) {
  return TermSplitter(time, start).run(expression, schedule);
}

}  // namespace modejump::input
