#include "io/input/case/in_memory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace modejump::input {
namespace {

class MemoryArray : public StoredArray {
 public:
  explicit MemoryArray(std::shared_ptr<const Numbers> numbers) : numbers_(std::move(numbers)) {}

  Shape shape() const override { return numbers_->shape; }
  void read(const Shape& first, const Shape& count, std::span<double> values) override {
    copy(first, count, 0, 0, values.data());
  }

 private:
  /// The part of the block within entry `offset` of the dimensions before `d`. Returns its end.
  double* copy(const Shape& first, const Shape& count, std::size_t d, Index offset,
               double* to) const {
    if (count.empty()) return std::copy_n(numbers_->values.data(), 1, to);
    offset = offset * numbers_->shape[d] + first[d];
    if (d + 1 == count.size()) return std::copy_n(numbers_->values.data() + offset, count[d], to);
    for (Index i = 0; i < count[d]; ++i) to = copy(first, count, d + 1, offset + i, to);
    return to;
  }

  std::shared_ptr<const Numbers> numbers_;
};

bool takes_list(const Value& table, std::string_view key) {
  constexpr std::array lists{"at",      "cells",      "edges", "equals",     "missing",
                             "origin",  "polynomial", "ratio", "refine",     "size",
                             "spacing", "steps",      "times", "time_column"};
  const bool is_row = table.name == "points";
  return is_row || table.name == "box" || table.name == "mean" ||
         std::find(lists.begin(), lists.end(), key) != lists.end();
}

}  // namespace

Value number_value(double number) {
  return {.type = Value::Type::number, .text = fmt::format("{}", number), .number = number};
}

Value numbers_value(const Shape& shape, std::span<const double> values) {
  double count = 1;
  for (const Index length : shape) count *= length < 0 ? NAN : length;
  const std::string lengths = fmt::format("({})", fmt::join(shape, ", "));
  if (count != values.size()) {
    throw InputError(
        fmt::format("an array of shape {} has {} values; make them agree", lengths, values.size()));
  }
  auto numbers = std::make_shared<Numbers>(Numbers{shape, Array(std::ssize(values))});
  std::copy(values.begin(), values.end(), numbers->values.data());
  return {.type = Value::Type::numbers,
          .text = fmt::format("\"<an array of shape {}>\"", lengths),
          .numbers = std::move(numbers)};
}

void spell_out_lists(Value& root) {
  constexpr Index longest = 1 << 21;  // beyond any list's limit, so left to be refused as it is
  for (Value& child : root.children) {
    spell_out_lists(child);
    if (!child.numbers || !takes_list(root, child.name)) continue;
    const auto& [shape, values] = *child.numbers;
    if (shape.size() != 1 || values.size() > longest) continue;
    for (Index i = 0; i < values.size(); ++i) {
      child.children.emplace_back(number_value(values[i])).line = child.line;
    }
    child.type = Value::Type::array;
    child.numbers.reset();
  }
}

std::unique_ptr<StoredArray> open_numbers(const Value& value) {
  return std::make_unique<MemoryArray>(value.numbers);
}

}  // namespace modejump::input
