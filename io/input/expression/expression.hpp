// An expression as a tree in which equal branches are shared. Its nodes lie in one list, each after
// its operands, so every walk is a loop, however deep the tree.
#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <tuple>
#include <vector>

#include "io/input/expression/operations.hpp"

namespace modejump::input {

/// Variables are numbered by their place in the list of names that the parser was given.
using VariableSet = std::bitset<32>;

struct Expression {
  /// A number, a variable, or an operation on earlier nodes.
  struct Node {
    const Operation* operation = nullptr;
    std::array<int, 3> operands{};
    double number = 0;
    int variable = -1;
    VariableSet variables;  ///< that occur in it, even as in 0*x; none only in a number

    bool is(std::string_view name) const { return operation != nullptr && operation->name == name; }
    int arity() const {
      return operation == nullptr ? 0 : std::min<int>(operation->arity, operands.size());
    }
    std::optional<double> constant() const {
      return variables.none() ? std::optional(number) : std::nullopt;
    }
  };

  std::vector<Node> nodes;  ///< the last is the root

  const Node& root() const { return nodes.back(); }
  bool uses(int variable) const { return root().variables[variable]; }
  std::optional<double> constant() const { return root().constant(); }
};

/// Makes nodes, which it knows by their numbers. An operation on numbers is carried out at once,
/// and nothing else is rearranged: (x - a) * b does not become x * b - a * b, which cancels.
class ExpressionBuilder {
 public:
  const Expression::Node& operator[](int node) const { return nodes_[node]; }

  int number(double value);
  int variable(int which);
  /// `name` is that of an Operation.
  int apply(std::string_view name, int a, int b = 0, int c = 0);
  /// A copy of a node of another tree, whose earlier nodes have become `copies`.
  int copy(const Expression::Node& node, std::span<const int> copies);
  /// A copy of a whole tree. With `arguments`, those nodes stand for its variables.
  int insert(const Expression& expression, std::span<const int> arguments = {});

  /// The tree under `root`.
  Expression extract(int root) const;

 private:
  int intern(const Expression::Node& node);

  std::vector<Expression::Node> nodes_;
  std::map<std::tuple<const Operation*, std::array<int, 3>, std::uint64_t, int>, int> known_;
};

}  // namespace modejump::input
