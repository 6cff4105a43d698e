#include "solvers/discrete/point_evaluator.hpp"

#include <omp.h>

#include <utility>

namespace modejump {

PointEvaluator::PointEvaluator(const Grid& grid, std::shared_ptr<const PointFunction> function)
    : function_(std::move(function)), slab_(grid.slab()) {
  for (int a = 0; a < grid.rank() && function_->uses_position(); ++a) {
    std::vector<double>& along = coordinates_.emplace_back(grid.axes[a].points());
    for (Index i = 0; i < std::ssize(along); ++i) along[i] = grid.axes[a].coordinate(i);
  }
  for (int place = argument::gradient; place < argument::count; ++place) {
    if (function_->uses(place)) difference_places_.push_back(place);
  }
}

void PointEvaluator::prepare(double time, const Differences* differences) {
  while (std::ssize(kernels_) < omp_get_max_threads()) kernels_.push_back(function_->kernel());
  time_ = time;
  differences_ = differences;
}

double PointEvaluator::at(Index offset, double u) const {
  double value = 0;
  evaluate({offset, 1}, &u, &value);
  return value;
}

void PointEvaluator::evaluate(Chunk chunk, const double* u, double* out) const {
  Arguments arguments;
  arguments[argument::time] = {&time_, true};
  const auto evaluate_part = [&](Chunk part) {
    std::array<Chunk::Values, argument::count - argument::gradient> buffers;
    for (const int place : difference_places_) {
      double* buffer = buffers[place - argument::gradient].data();
      arguments[place] = {buffer};
      if (place == argument::grad2) {
        differences_->squared_gradient(part, buffer);
      } else {
        differences_->central(place - argument::gradient, part, buffer);
      }
    }
    arguments[argument::u] = {u + (part.offset - chunk.offset)};
    kernels_[omp_get_thread_num()](arguments,
                                   std::span(out + (part.offset - chunk.offset), part.count));
  };
  if (coordinates_.empty()) return evaluate_part(chunk);
  chunk.for_each_row(slab_, [&](Chunk part, const Point& start) {
    for (int a = 0; a < slab_.rank; ++a) arguments[a] = {&coordinates_[a][start[a]], a > 0};
    evaluate_part(part);
  });
}

}  // namespace modejump
