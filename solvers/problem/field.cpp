#include "solvers/problem/field.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/threads.hpp"

namespace modejump {
namespace {

class FunctionSource : public FieldSource {
 public:
  FunctionSource(std::function<double(const Position&, double)> function, bool uses_time)
      : function_(std::move(function)), uses_time_(uses_time) {}

  bool uses_time() const override { return uses_time_; }
  void fill(const Patch& patch, double time, std::span<double> values) const override {
    for (Index i = 0; i < patch.box.size(); ++i) {
      values[i] = function_(patch.position(patch.box.point(i)), time);
    }
  }

 private:
  std::function<double(const Position&, double)> function_;
  bool uses_time_;
};

}  // namespace

Position Patch::position(const Point& point) const {
  Position result{};
  for (int a = 0; a < box.rank; ++a) result[a] = coordinate(a, point[a]);
  return result;
}

Field::Field(std::shared_ptr<const FieldSource> source, std::string label)
    : source_(std::move(source)), label_(std::move(label)) {}

Field Field::from_function(std::function<double(const Position&, double)> function,
                           bool uses_time) {
  return {std::make_shared<FunctionSource>(std::move(function), uses_time), "field"};
}

std::optional<double> Field::constant() const {
  return source_ ? std::nullopt : std::optional(factor_);
}

Field Field::scaled(double factor) const {
  Field result = *this;
  result.factor_ *= factor;
  return result;
}

void Field::sample(const Patch& patch, double time, std::span<double> values) const {
  sample_unchecked(patch, time, values);
  require_finite(patch, time, values);
}

void Field::sample_unchecked(const Patch& patch, double time, std::span<double> values) const {
  values = values.first(patch.box.size());
  if (values.empty()) return;
  if (!source_) return fill(values, factor_);
  source_->fill(patch, time, values);
  if (factor_ == 1) return;
  for (double& value : values) value *= factor_;
}

void Field::require_finite(const Patch& patch, double time, std::span<const double> values) const {
  if (!source_) return;
  const Index size = patch.box.size();
  Index first = size;
#pragma omp parallel for reduction(min : first) if (threads_pay(size))
  for (Index i = 0; i < size; ++i) {
    if (!std::isfinite(values[i])) first = std::min(first, i);
  }
  if (first == size) return;

  const Position position = patch.position(patch.box.point(first));
  std::string where;
  for (int a = 0; a < patch.box.rank; ++a) {
    where += fmt::format("{}{} = {}", a == 0 ? "" : ", ", axis_name(a), position[a]);
  }
  if (uses_time()) where += fmt::format(", t = {}", time);
  throw InputError(fmt::format("{}: the value is {} at {}; give a finite value at every point",
                               label_, std::isnan(values[first]) ? "nan" : "infinite", where));
}

}  // namespace modejump
