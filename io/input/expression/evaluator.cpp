#include "io/input/expression/evaluator.hpp"

#include <algorithm>

namespace modejump::input {
namespace {

/// Numbers the blocks of storage for the operations below the root, with -1 for other nodes. A
/// block is used again after its last reader, unless a reader may be updated without its writer.
std::vector<int> assign_blocks(const std::vector<Expression::Node>& nodes) {
  const int count = static_cast<int>(nodes.size());
  std::vector<int> last_reader(count);
  std::vector<bool> kept(count);
  for (int n = 0; n < count; ++n) {
    for (int i = 0; i < nodes[n].arity(); ++i) {
      const int operand = nodes[n].operands[i];
      last_reader[operand] = n;
      if (nodes[operand].variables != nodes[n].variables) kept[operand] = true;
    }
  }
  std::vector<int> blocks(count, -1);
  std::vector<int> vacant;
  int used = 0;
  for (int n = 0; n + 1 < count; ++n) {
    if (nodes[n].operation == nullptr) continue;
    for (int i = 0; i < nodes[n].arity(); ++i) {
      const int operand = nodes[n].operands[i];
      if (blocks[operand] < 0 || kept[operand] || last_reader[operand] != n) continue;
      vacant.push_back(blocks[operand]);
      last_reader[operand] = -1;  // it may be both operands
    }
    if (kept[n] || vacant.empty()) {
      blocks[n] = used++;
    } else {
      blocks[n] = vacant.back();
      vacant.pop_back();
    }
  }
  return blocks;
}

}  // namespace

Evaluator::Evaluator(const Expression& expression) : expression_(&expression) {
  const std::vector<int> blocks = assign_blocks(expression.nodes);
  // The extra cache line keeps the blocks out of each other's sets.
  constexpr Index stride = block_size + 8;
  storage_ = Array(stride * (1 + *std::max_element(blocks.begin(), blocks.end())));
  for (const int block : blocks) blocks_.push_back(block < 0 ? nullptr : &storage_[stride * block]);
  for (const Expression::Node& node : expression.nodes) values_.push_back({&node.number, true});
}

void Evaluator::evaluate(std::span<const Operand> variables, std::span<double> results) {
  std::array<Operand, VariableSet().size()> block;
  std::copy(variables.begin(), variables.end(), block.begin());
  VariableSet changed = VariableSet().set();
  for (Index first = 0; first < std::ssize(results); first += block_size) {
    for (std::size_t v = 0; first > 0 && v < variables.size(); ++v) {
      changed[v] = expression_->root().variables[v] && !block[v].uniform;
      if (changed[v]) block[v].values += block_size;
    }
    update(block, changed,
           results.subspan(first, std::min(block_size, std::ssize(results) - first)));
  }
}

void Evaluator::update(std::span<const Operand> variables, VariableSet changed,
                       std::span<double> results) {
  const std::vector<Expression::Node>& nodes = expression_->nodes;
  const std::size_t count = nodes.size();
  blocks_.back() = results.data();
  // The root was not kept, and so neither were the branches with all of its variables.
  const VariableSet all = nodes.back().variables;
  for (std::size_t n = 0; n < count; ++n) {
    const Expression::Node& node = nodes[n];
    if (node.variable >= 0) values_[n] = variables[node.variable];
    if (node.operation == nullptr) continue;
    if ((node.variables & changed).none() && node.variables != all) continue;
    std::array<Operand, 3> operands;
    bool uniform = true;
    for (int i = 0; i < node.arity(); ++i) {
      operands[i] = values_[node.operands[i]];
      uniform = uniform && operands[i].uniform;
    }
    node.operation->apply(operands.data(), blocks_[n], uniform ? 1 : std::ssize(results));
    values_[n] = {blocks_[n], uniform};
  }
  const Operand root = values_.back();
  if (root.uniform) {
    std::fill(results.begin(), results.end(), double{*root.values});
  } else if (root.values != results.data()) {
    std::copy_n(root.values, results.size(), results.begin());
  }
}

}  // namespace modejump::input
