#include "io/input/expression/expression_source.hpp"

#include <omp.h>

#include <algorithm>
#include <utility>

#include "io/input/expression/evaluator.hpp"
#include "solvers/problem/array.hpp"

namespace modejump::input {
namespace {

/// Copies `values` on `varying` to all of `box`, along the axes where `varying` has one point.
void spread(const Box& varying, std::span<const double> values, const Box& box,
            std::span<double> spread_values) {
  const Index length = box.count[0];
  const Index rows = box.rows();
#pragma omp parallel for if (box.size() >= parallel_threshold)
  for (Index row = 0; row < rows; ++row) {
    Point point = box.point(row * length);
    for (int a = 1; a < box.rank; ++a) {
      if (varying.count[a] == 1) point[a] = varying.first[a];
    }
    const double* from = &values[varying.offset(point)];
    if (varying.count[0] == 1) {
      std::fill_n(&spread_values[row * length], length, *from);
    } else {
      std::copy_n(from, length, &spread_values[row * length]);
    }
  }
}

/// A box as lines along one axis, each cut into equal blocks.
struct BlockedLines {
  explicit BlockedLines(const Box& box) {
    // The fastest axis, unless its lines are too short to be worth a vector.
    constexpr Index long_enough = 16;
    for (int a = 1; a < box.rank && box.count[axis] < long_enough; ++a) {
      if (box.count[a] > box.count[axis]) axis = a;
    }
    for (int a = 0; a < axis; ++a) stride *= box.count[a];
    starts = box.with(axis, box.first[axis], 1);
    blocks = (box.count[axis] + Evaluator::block_size - 1) / Evaluator::block_size;
  }

  int axis = 0;
  Index stride = 1;
  Box starts;  ///< the first point of each line
  Index blocks = 1;
};

/// What one thread needs. It takes the same block of one line after another, so that a branch such
/// as sin(x) is computed once for all of them, and sin(z) only when z moves on.
class Sampler {
 public:
  explicit Sampler(const Expression& expression) : evaluator_(expression) {}

  /// Fills the `share`th of `shares` parts.
  void fill(const Patch& patch, double time, int share, int shares, std::span<double> values) {
    const BlockedLines sweep(patch.box);
    for (int v = 0; v <= patch.box.rank; ++v) variables_[v] = {&uniform_[v], true};
    variables_[sweep.axis] = {coordinates_.data(), false};
    uniform_[patch.box.rank] = time;
    const auto part = [&](Index count, bool is_shared) {
      return is_shared ? std::pair{count * share / shares, count * (share + 1) / shares}
                       : std::pair{Index{0}, count};
    };
    const Index lines = sweep.starts.size();
    const bool shares_lines = shares > 1 && lines > sweep.blocks;
    const auto [first, end] = part(sweep.blocks, shares > 1 && !shares_lines);
    for (Index block = first; block < end; ++block) {
      fill_block(patch, sweep, block, part(lines, shares_lines), values);
    }
  }

 private:
  void fill_block(const Patch& patch, const BlockedLines& sweep, Index block,
                  std::pair<Index, Index> lines, std::span<double> values) {
    const Box& box = patch.box;
    const Index length = box.count[sweep.axis];
    const Index skipped = length * block / sweep.blocks;
    const Index count = length * (block + 1) / sweep.blocks - skipped;
    for (Index i = 0; i < count; ++i) {
      coordinates_[i] = patch.coordinate(sweep.axis, box.first[sweep.axis] + skipped + i);
    }
    Point point = sweep.starts.point(lines.first);
    VariableSet changed = VariableSet().set();
    for (Index line = lines.first; line < lines.second; ++line) {
      for (int a = 0; a < box.rank; ++a) {
        if (changed[a]) uniform_[a] = patch.coordinate(a, point[a]);
      }
      double* first = &values[box.offset(point) + skipped * sweep.stride];
      double* results = sweep.stride == 1 ? first : results_.data();
      evaluator_.update(variables_, changed, {results, results + count});
      for (Index i = 0; results != first && i < count; ++i) first[i * sweep.stride] = results[i];
      changed = advance(point, sweep.starts);
    }
  }

  /// Moves to the next point of the box, and returns the axes along which it moved.
  static VariableSet advance(Point& point, const Box& box) {
    VariableSet moved;
    for (int a = 0; a < box.rank; ++a) {
      if (box.count[a] == 1) continue;
      moved[a] = true;
      if (++point[a] < box.first[a] + box.count[a]) break;
      point[a] = box.first[a];
    }
    return moved;
  }

  Evaluator evaluator_;
  std::array<Operand, limits::axes + 1> variables_;
  std::array<double, limits::axes + 1> uniform_{};
  alignas(64) std::array<double, Evaluator::block_size> coordinates_{};
  alignas(64) std::array<double, Evaluator::block_size> results_{};
};

class ExpressionSource : public FieldSource {
 public:
  ExpressionSource(Expression expression, int rank)
      : expression_(std::move(expression)), rank_(rank) {}

  bool uses_time() const override { return expression_.uses(rank_); }
  bool is_formula() const override { return true; }
  bool varies_along(int axis) const override { return expression_.uses(axis); }

  void fill(const Patch& patch, double time, std::span<double> values) const override {
    Patch varying = patch;
    for (int a = 0; a < patch.box.rank; ++a) {
      if (!expression_.uses(a)) varying.box.count[a] = 1;
    }
    if (varying.box.size() == patch.box.size()) return fill_each_point(varying, time, values);
    Array distinct(varying.box.size());
    fill_each_point(varying, time, distinct);
    spread(varying.box, distinct, patch.box, values);
  }

 private:
  void fill_each_point(const Patch& patch, double time, std::span<double> values) const {
    const int threads = patch.box.size() < parallel_threshold ? 1 : omp_get_max_threads();
    while (std::ssize(samplers_) < threads) {
      samplers_.push_back(std::make_unique<Sampler>(expression_));
    }
    if (threads == 1) return samplers_[0]->fill(patch, time, 0, 1, values);
#pragma omp parallel for
    for (int share = 0; share < threads; ++share) {
      samplers_[share]->fill(patch, time, share, threads, values);
    }
  }

  Expression expression_;
  int rank_;
  mutable std::vector<std::unique_ptr<Sampler>> samplers_;  ///< by thread
};

}  // namespace

Words field_variables(const Grid& grid) {
  Words names;
  for (int a = 0; a < grid.rank(); ++a) names.push_back(grid.axis_name(a));
  names.emplace_back("t");
  return names;
}

Field expression_field(Expression expression, const Grid& grid, std::string label) {
  if (const auto number = expression.constant()) return *number;
  return {std::make_shared<ExpressionSource>(std::move(expression), grid.rank()), std::move(label)};
}

}  // namespace modejump::input
