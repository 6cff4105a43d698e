// A value for each cell, stored only along the axes on which it varies. So a stack of layers takes
// one line, however wide it is.
#pragma once

#include <algorithm>
#include <vector>

#include "solvers/problem/array.hpp"

namespace modejump {

template <class Value>
class CellArray {
 public:
  CellArray(Value value = {}) : values_{value} {}
  /// `shape` has one cell along the axes on which nothing varies, and all along the others.
  CellArray(const Box& shape, Value value) : shape_(shape), values_(shape.size(), value) {
    for (int a = 0; a < shape.rank; ++a) strides_[a] = shape.count[a] > 1 ? shape.stride(a) : 0;
  }

  bool varies_along(int axis) const { return strides_[axis] != 0; }
  bool varies() const { return values_.size() > 1; }
  Value operator[](const Point& cell) const { return values_[position(cell)]; }
  /// From a cell on along x: the number of cells, up to `most`, that have its value.
  Index run_from(const Point& cell, Index most) const {
    if (!varies_along(0)) return most;
    const Value* first = &values_[position(cell)];
    return std::find_if(first, first + most, [&](Value value) { return value != *first; }) - first;
  }
  void set(const Point& cell, Value value) { values_[position(cell)] = value; }

  /// Each value's entry in `table`.
  template <class Entry>
  CellArray<Entry> look_up(const std::vector<Entry>& table) const {
    CellArray<Entry> result;
    result.shape_ = shape_;
    result.strides_ = strides_;
    result.values_.reserve(values_.size());
    advise_huge_pages(result.values_.data(), values_.size() * sizeof(Entry));
    result.values_.resize(values_.size());
    std::transform(values_.begin(), values_.end(), result.values_.begin(),
                   [&](Value value) { return table[value]; });
    return result;
  }

  /// Drops the axes along which all values turn out to be equal.
  void squeeze() {
    for (int a = 0; a < shape_.rank; ++a) {
      if (!varies_along(a) || !repeats_along(a)) continue;
      CellArray thinner(shape_.with(a, 0, 1), {});
      thinner.shape_.for_each([&](const Point& cell) { thinner.set(cell, (*this)[cell]); });
      *this = std::move(thinner);
    }
  }

 private:
  template <class>
  friend class CellArray;

  Index position(const Point& cell) const {
    Index sum = 0;
    for (int a = 0; a < shape_.rank; ++a) sum += strides_[a] * cell[a];
    return sum;
  }

  bool repeats_along(int axis) const {
    const Index layer = shape_.stride(axis + 1);
    for (auto first = values_.begin(); first != values_.end(); first += layer) {
      if (!std::equal(first + strides_[axis], first + layer, first)) return false;
    }
    return true;
  }

  Box shape_;
  Point strides_{};
  std::vector<Value> values_;
};

/// The part of `cells` that an array of this shape stores.
inline Box stored_part(Box cells, const Box& shape) {
  for (int a = 0; a < shape.rank; ++a) {
    if (shape.count[a] == 1 && cells.count[a] > 0) cells = cells.with(a, 0, 1);
  }
  return cells;
}

}  // namespace modejump
