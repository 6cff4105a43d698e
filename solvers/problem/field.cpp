#include "solvers/problem/field.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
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

std::string Patch::describe(const Point& point) const {
  std::string text;
  for (int a = 0; a < box.rank; ++a) {
    text +=
        fmt::format("{}{} = {}", a == 0 ? "" : ", ", grid->axis_name(a), coordinate(a, point[a]));
  }
  return text;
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
  std::atomic<bool> finite = true;
  constexpr Index piece = 4096;
  for_each_index((size + piece - 1) / piece, threads_pay(size), [&](Index p) {
    double spoilt = 0;
#pragma omp simd reduction(+ : spoilt)
    for (Index i = p * piece; i < std::min(size, (p + 1) * piece); ++i) spoilt += 0 * values[i];
    if (spoilt != 0) finite = false;
  });
  if (finite) return;

  const auto is_finite = [](double value) { return std::isfinite(value); };
  const Index first = std::find_if_not(values.begin(), values.end(), is_finite) - values.begin();
  std::string where = patch.describe(patch.box.point(first));
  if (uses_time()) where += fmt::format(", t = {}", time);
  throw InputError(fmt::format("{}: the value is {} at {}; give a finite value at every point",
                               label_, std::isnan(values[first]) ? "nan" : "infinite", where));
}

std::vector<double> Field::sample_at(const Patch& patch, double time,
                                     const std::vector<Index>& offsets) const {
  std::vector<double> values(offsets.size(), factor_);
  if (!source_ || offsets.empty()) return values;
  Point low = patch.box.point(offsets[0]);
  Point high = low;
  for (const Index offset : offsets) {
    const Point point = patch.box.point(offset);
    for (int a = 0; a < patch.box.rank; ++a) {
      low[a] = std::min(low[a], point[a]);
      high[a] = std::max(high[a], point[a]);
    }
  }
  Patch part = patch;
  for (int a = 0; a < patch.box.rank; ++a)
    part.box = part.box.with(a, low[a], high[a] - low[a] + 1);
  // Points that are far apart, as across a periodic wall, are cheaper one by one.
  const bool together = part.box.size() <= 1000 * std::ssize(offsets);
  Array all(together ? part.box.size() : 0);
  if (together) sample_unchecked(part, time, all);
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    const Point point = patch.box.point(offsets[i]);
    if (together) values[i] = all[part.box.offset(point)];
    if (together && std::isfinite(values[i])) continue;
    Patch one = patch;
    one.box = Box::of(patch.box.rank, point);
    sample(one, time, {&values[i], 1});
  }
  return values;
}

}  // namespace modejump
