#include "io/input/expression/expression_function.hpp"

#include <algorithm>
#include <utility>

#include "io/input/expression/calculus.hpp"
#include "io/input/expression/evaluator.hpp"

namespace modejump::input {
namespace {

/// Its variables are numbered as the arguments are.
class ExpressionFunction : public PointFunction {
 public:
  explicit ExpressionFunction(Expression expression)
      : given_(std::move(expression)), quick_(with_powers_as_products(given_)) {}

  bool uses(int place) const override { return given_.uses(place); }

  bool switches_with(int place) const override {
    return std::any_of(given_.nodes.begin(), given_.nodes.end(), [&](const auto& node) {
      return node.operation != nullptr && node.variables[place] && !node.is("?") &&
             node.operation->partials[0].empty();
    });
  }

  std::shared_ptr<const PointFunction> derivative(int place) const override {
    return std::make_shared<ExpressionFunction>(input::derivative(given_, place));
  }

  Kernel kernel() const override {
    return [evaluator = std::make_shared<Evaluator>(quick_)](const Arguments& arguments,
                                                             std::span<double> results) {
      evaluator->evaluate(arguments, results);
    };
  }

 private:
  Expression given_;
  Expression quick_;
};

}  // namespace

std::shared_ptr<const PointFunction> parse_function(std::string text, const Grid& grid, int end,
                                                    Parameters& parameters) {
  ExpressionBuilder tree;
  Words names;
  std::vector<int> variables;
  const auto offer = [&](std::string name, int place) {
    if (place >= end) return;
    names.push_back(std::move(name));
    variables.push_back(tree.variable(place));
  };
  for (int a = 0; a < grid.rank(); ++a) offer(grid.axis_name(a), a);
  offer("t", argument::time);
  offer("u", argument::u);
  for (int a = 0; a < grid.rank(); ++a) offer("u_" + grid.axis_name(a), argument::gradient + a);
  offer("grad2", argument::grad2);
  const int root = tree.insert(parse_expression(std::move(text), names, parameters), variables);
  return std::make_shared<ExpressionFunction>(tree.extract(root));
}

}  // namespace modejump::input
