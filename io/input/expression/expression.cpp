#include "io/input/expression/expression.hpp"

#include <muParser.h>
#include <omp.h>

#include <algorithm>
#include <deque>
#include <numbers>
#include <utility>

#include "io/input/expression/functions.hpp"
#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

/// Makes `parser` ready to evaluate `text` on `slots`.
void compile(mu::Parser& parser, const std::string& text, std::vector<double>& slots) {
  const auto find_slot = [](const char* name, void* first) {
    return static_cast<double*>(first) + std::stoi(name + 1);
  };
  try {
    // The optimiser turns (x - a) * b into x * b - a * b, which cancels, and 0.5 && 1 into 0.
    parser.EnableOptimizer(false);
    parser.DefineConst("pi", std::numbers::pi);
    for (const Function& function : functions) {
      if (text.find(function.name) == std::string::npos) continue;
      if (function.of_one != nullptr) {
        parser.DefineFun(function.name, function.of_one);
      } else {
        parser.DefineFun(function.name, function.of_two);
      }
    }
    parser.SetVarFactory(find_slot, slots.data());
    parser.SetExpr(text);
    parser.Eval();
  } catch (const mu::ParserError& error) {
    throw InputError("muParser cannot evaluate it (" + error.GetMsg() + "); simplify it");
  }
}

/// What one thread needs to evaluate a formula whose parts are known.
struct Evaluator {
  explicit Evaluator(const Formula& formula)
      : slots(Formula::first_part_slot + formula.parts.size()) {
    compile(parser, formula.text, slots);
  }

  std::vector<double> slots;
  mu::Parser parser;
};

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

class ExpressionSource : public FieldSource {
 public:
  explicit ExpressionSource(Formula formula)
      : formula_(std::move(formula)),
        slots_(Formula::first_part_slot + formula_.parts.size()),
        tables_(formula_.parts.size()) {
    for (const Formula::Part& part : formula_.parts) {
      if (part.axis >= 0) parts_along_[part.axis].push_back(std::ssize(part_parsers_));
      compile(part_parsers_.emplace_back(), part.text, slots_);
    }
    evaluators_.push_back(std::make_unique<Evaluator>(formula_));
  }

  bool uses_time() const override { return formula_.uses_time; }

  void fill(const Patch& patch, double time, std::span<double> values) const override {
    Patch varying = patch;
    for (int a = 0; a < patch.box.rank; ++a) {
      if (!formula_.axes[a]) varying.box.count[a] = 1;
    }
    tabulate_parts(varying, time);
    if (varying.box.size() == patch.box.size()) return fill_each_point(varying, values);
    Array distinct(varying.box.size());
    fill_each_point(varying, distinct);
    spread(varying.box, distinct, patch.box, values);
  }

 private:
  void tabulate_parts(const Patch& patch, double time) const {
    slots_[Formula::time_slot] = time;
    for (std::size_t part = 0; part < tables_.size(); ++part) {
      if (formula_.parts[part].axis >= 0) continue;
      slots_[Formula::first_part_slot + part] = part_parsers_[part].Eval();
    }
    for (int a = 0; a < patch.box.rank; ++a) {
      for (const Index part : parts_along_[a]) {
        tables_[part].resize(patch.box.count[a]);
        for (Index i = 0; i < patch.box.count[a]; ++i) {
          slots_[a] = patch.coordinate(a, patch.box.first[a] + i);
          tables_[part][i] = part_parsers_[part].Eval();
        }
      }
    }
  }

  void fill_each_point(const Patch& patch, std::span<double> values) const {
    const Index size = patch.box.size();
    if (size < parallel_threshold) return fill_range(*evaluators_[0], patch, 0, size, values);
    evaluators_.resize(std::max<std::size_t>(evaluators_.size(), omp_get_max_threads()));
#pragma omp parallel
    {
      const int thread = omp_get_thread_num();
      const int threads = omp_get_num_threads();
      // Made by the thread that uses it, so that no two share a cache line.
#pragma omp critical(make_evaluator)
      if (!evaluators_[thread]) evaluators_[thread] = std::make_unique<Evaluator>(formula_);
      fill_range(*evaluators_[thread], patch, size * thread / threads,
                 size * (thread + 1) / threads, values);
    }
  }

  void fill_range(Evaluator& evaluator, const Patch& patch, Index at, Index end,
                  std::span<double> values) const {
    const Box& box = patch.box;
    std::copy(slots_.begin(), slots_.end(), evaluator.slots.begin());
    const auto move_to = [&](int axis, Index i) {
      evaluator.slots[axis] = patch.coordinate(axis, i);
      for (const Index part : parts_along_[axis]) {
        evaluator.slots[Formula::first_part_slot + part] = tables_[part][i - box.first[axis]];
      }
    };
    int fastest = 0;
    while (fastest + 1 < box.rank && box.count[fastest] == 1) ++fastest;
    while (at < end) {
      const Point point = box.point(at);
      for (int a = 0; a < box.rank; ++a) move_to(a, point[a]);
      const Index line_end = box.first[fastest] + box.count[fastest];
      for (Index i = point[fastest]; i < line_end && at < end; ++i, ++at) {
        move_to(fastest, i);
        values[at] = evaluator.parser.Eval();
      }
    }
  }

  Formula formula_;
  std::deque<mu::Parser> part_parsers_;
  std::array<std::vector<Index>, limits::axes> parts_along_;
  mutable std::vector<double> slots_;                ///< of the parts' parsers
  mutable std::vector<std::vector<double>> tables_;  ///< each part's values along its axis
  mutable std::vector<std::unique_ptr<Evaluator>> evaluators_;  ///< by thread
};

}  // namespace

double evaluate(const Formula& formula) { return Evaluator(formula).parser.Eval(); }

std::shared_ptr<const FieldSource> make_expression_source(Formula formula) {
  return std::make_shared<ExpressionSource>(std::move(formula));
}

}  // namespace modejump::input
