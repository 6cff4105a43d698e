#include "io/input/data/array_views.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace modejump::input {
namespace {

class RearrangedArray : public StoredArray {
 public:
  RearrangedArray(std::unique_ptr<StoredArray> array, std::vector<Pick> picks, Shape fixed)
      : array_(std::move(array)),
        stored_(array_->shape()),
        picks_(std::move(picks)),
        fixed_(std::move(fixed)) {}

  Shape shape() const override {
    Shape result;
    for (const Pick pick : picks_) result.push_back(stored_[pick.dimension]);
    return result;
  }

  void prepare(const Shape& first, const Shape& count) override {
    const auto [stored_first, stored_count] = stored_block(first, count);
    array_->prepare(stored_first, stored_count);
  }

  void read(const Shape& first, const Shape& count, std::span<double> values) override {
    const auto [stored_first, stored_count] = stored_block(first, count);
    const auto is_before = [](Pick a, Pick b) { return a.dimension < b.dimension; };
    if (std::is_sorted(picks_.begin(), picks_.end(), is_before)) {
      array_->read(stored_first, stored_count, values);
    } else {
      std::vector<double> block(count_of(count));
      array_->read(stored_first, stored_count, block);
      double* next = values.data();
      gather(0, stored_count, block.data(), next);
    }
    for (std::size_t d = 0; d < picks_.size(); ++d) {
      if (picks_[d].reversed) reverse(values.first(count_of(count)), count[d], stride_of(count, d));
    }
  }

  bool holds_colours() const override { return array_->holds_colours(); }
  std::string_view gaps() const override { return array_->gaps(); }

 private:
  static Index stride_of(const Shape& count, std::size_t dimension) {
    return std::accumulate(count.begin() + dimension + 1, count.end(), Index{1}, std::multiplies());
  }

  static void reverse(std::span<double> values, Index length, Index stride) {
    for (auto line = values.begin(); line != values.end(); line += length * stride) {
      for (Index i = 0; i < length / 2; ++i) {
        std::swap_ranges(line + i * stride, line + (i + 1) * stride,
                         line + (length - 1 - i) * stride);
      }
    }
  }

  std::pair<Shape, Shape> stored_block(const Shape& first, const Shape& count) const {
    std::pair block{fixed_, Shape(fixed_.size(), 1)};
    for (std::size_t d = 0; d < picks_.size(); ++d) {
      const auto [dimension, reversed] = picks_[d];
      block.first[dimension] = reversed ? stored_[dimension] - first[d] - count[d] : first[d];
      block.second[dimension] = count[d];
    }
    return block;
  }

  void gather(std::size_t d, const Shape& stored_count, const double* from, double*& next) const {
    const Index stride = stride_of(stored_count, picks_[d].dimension);
    for (Index i = 0; i < stored_count[picks_[d].dimension]; ++i, from += stride) {
      if (d + 1 < picks_.size()) {
        gather(d + 1, stored_count, from, next);
      } else {
        *next++ = *from;
      }
    }
  }

  std::unique_ptr<StoredArray> array_;
  Shape stored_;
  std::vector<Pick> picks_;
  Shape fixed_;
};

class MatchingArray : public StoredArray {
 public:
  MatchingArray(std::unique_ptr<StoredArray> array, std::vector<double> wanted)
      : array_(std::move(array)), wanted_(std::move(wanted)) {}

  Shape shape() const override { return array_->shape(); }
  void read(const Shape& first, const Shape& count, std::span<double> values) override {
    array_->read(first, count, values);
    for (double& value : values.first(count_of(count))) {
      if (std::isnan(value)) continue;
      value = std::any_of(wanted_.begin(), wanted_.end(),
                          [&](double typed) { return matches(value, typed); })
                  ? 1
                  : 0;
    }
  }
  std::string_view gaps() const override { return array_->gaps(); }

 private:
  std::unique_ptr<StoredArray> array_;
  std::vector<double> wanted_;
};

}  // namespace

Index count_of(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), Index{1}, std::multiplies());
}

std::unique_ptr<StoredArray> rearranged(std::unique_ptr<StoredArray> array, std::vector<Pick> picks,
                                        Shape fixed) {
  return std::make_unique<RearrangedArray>(std::move(array), std::move(picks), std::move(fixed));
}

std::unique_ptr<StoredArray> matching(std::unique_ptr<StoredArray> array,
                                      std::vector<double> values) {
  return std::make_unique<MatchingArray>(std::move(array), std::move(values));
}

bool matches(double stored, double typed) {
  return stored == typed || (stored == static_cast<float>(typed) && typed != std::floor(typed));
}

}  // namespace modejump::input
