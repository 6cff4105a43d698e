#include "io/input/expression/expression.hpp"

#include <bit>
#include <stdexcept>
#include <string>

namespace modejump::input {

int ExpressionBuilder::intern(const Expression::Node& node) {
  const auto [place, is_new] = known_.try_emplace(
      {node.operation, node.operands, std::bit_cast<std::uint64_t>(node.number), node.variable},
      static_cast<int>(nodes_.size()));
  if (is_new) nodes_.push_back(node);
  return place->second;
}

int ExpressionBuilder::number(double value) { return intern({.number = value}); }

int ExpressionBuilder::variable(int which) {
  return intern({.variable = which, .variables = VariableSet().set(which)});
}

int ExpressionBuilder::apply(std::string_view name, int a, int b, int c) {
  Expression::Node node{find_operation(name), {a, b, c}};
  if (node.operation == nullptr) throw std::logic_error("no operation " + std::string(name));
  std::array<Operand, 3> numbers;
  for (int i = 0; i < node.arity(); ++i) {
    const Expression::Node& operand = nodes_[node.operands[i]];
    node.variables |= operand.variables;
    numbers[i] = {&operand.number, true};
  }
  if (node.variables.any()) return intern(node);
  double value = 0;
  node.operation->apply(numbers.data(), &value, 1);
  return number(value);
}

int ExpressionBuilder::copy(const Expression::Node& node, std::span<const int> copies) {
  if (node.operation == nullptr) return intern(node);
  std::array<int, 3> operands{};
  for (int i = 0; i < node.arity(); ++i) operands[i] = copies[node.operands[i]];
  return apply(node.operation->name, operands[0], operands[1], operands[2]);
}

int ExpressionBuilder::insert(const Expression& expression, std::span<const int> arguments) {
  std::vector<int> copies;
  for (const Expression::Node& node : expression.nodes) {
    const bool is_replaced = node.variable >= 0 && !arguments.empty();
    copies.push_back(is_replaced ? arguments[node.variable] : copy(node, copies));
  }
  return copies.back();
}

Expression ExpressionBuilder::extract(int root) const {
  std::vector<bool> needed(root + 1);
  needed[root] = true;
  for (int n = root; n >= 0; --n) {
    for (int i = 0; needed[n] && i < nodes_[n].arity(); ++i) needed[nodes_[n].operands[i]] = true;
  }
  Expression result;
  std::vector<int> renumbered(root + 1);
  for (int n = 0; n <= root; ++n) {
    if (!needed[n]) continue;
    renumbered[n] = static_cast<int>(result.nodes.size());
    Expression::Node& node = result.nodes.emplace_back(nodes_[n]);
    for (int i = 0; i < node.arity(); ++i) node.operands[i] = renumbered[node.operands[i]];
  }
  return result;
}

}  // namespace modejump::input
