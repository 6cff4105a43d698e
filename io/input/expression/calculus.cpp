#include "io/input/expression/calculus.hpp"

#include <cmath>

#include "io/input/expression/parser.hpp"

namespace modejump::input {
namespace {

/// By repeated squaring.
int whole_power(ExpressionBuilder& tree, int base, int exponent) {
  if (exponent == 0) return tree.number(1);
  if (exponent < 0) return tree.apply("/", tree.number(1), whole_power(tree, base, -exponent));
  if (exponent == 1) return base;
  const int even = tree.apply("square", whole_power(tree, base, exponent / 2));
  return exponent % 2 == 0 ? even : tree.apply("*", even, base);
}

int product_without_ones(ExpressionBuilder& tree, int a, int b) {
  if (tree[a].constant() == 1) return b;
  return tree[b].constant() == 1 ? a : tree.apply("*", a, b);
}

/// The derivative of an operation, from the `slopes` of the earlier nodes.
int chain_rule(ExpressionBuilder& tree, const Expression::Node& node, std::span<const int> slopes) {
  const auto& operands = node.operands;
  if (node.is("?")) return tree.apply("?", operands[0], slopes[operands[1]], slopes[operands[2]]);
  const int zero = tree.number(0);
  int sum = zero;
  for (int i = 0; i < node.arity(); ++i) {
    const std::string_view partial = node.operation->partials[i];
    if (partial.empty() || slopes[operands[i]] == zero) continue;
    Parameters none;
    const int outer =
        tree.insert(parse_expression(std::string(partial), {"a", "b"}, none), operands);
    if (outer == zero) continue;
    const int term = product_without_ones(tree, outer, slopes[operands[i]]);
    sum = sum == zero ? term : tree.apply("+", sum, term);
  }
  return sum;
}

}  // namespace

Expression derivative(const Expression& expression, int variable) {
  ExpressionBuilder tree;
  const int root = tree.insert(expression);
  std::vector<int> slopes;
  for (int n = 0; n <= root; ++n) {
    const Expression::Node node = tree[n];
    if (node.operation != nullptr && node.variables[variable]) {
      slopes.push_back(chain_rule(tree, node, slopes));
    } else {
      slopes.push_back(tree.number(node.variable == variable ? 1 : 0));
    }
  }
  return tree.extract(slopes.back());
}

Expression with_powers_as_products(const Expression& expression) {
  constexpr int highest = 16;
  ExpressionBuilder tree;
  std::vector<int> copies;
  for (const Expression::Node& node : expression.nodes) {
    const auto power =
        node.is("pow") ? expression.nodes[node.operands[1]].constant() : std::nullopt;
    if (power && std::abs(*power) <= highest && *power == std::floor(*power)) {
      copies.push_back(whole_power(tree, copies[node.operands[0]], static_cast<int>(*power)));
    } else {
      copies.push_back(tree.copy(node, copies));
    }
  }
  return tree.extract(copies.back());
}

}  // namespace modejump::input
