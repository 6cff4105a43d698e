// Storage for a field: aligned to cache lines, on huge pages unless small, and not initialised.
#pragma once

#include <memory>
#include <span>

#include "solvers/problem/box.hpp"

namespace modejump {

/// Below this many points a loop is faster on one thread.
constexpr Index parallel_threshold = 16384;

class Array {
 public:
  Array() = default;
  explicit Array(Index size);
  Array(Index size, double value);

  Index size() const { return values_ ? size_ : 0; }
  /// False once allocated, even with size 0, as on a rank whose slab is empty.
  bool absent() const { return !values_; }
  double* data() { return values_.get(); }
  const double* data() const { return values_.get(); }
  double& operator[](Index i) { return data()[i]; }
  double operator[](Index i) const { return data()[i]; }
  operator std::span<double>() { return {data(), static_cast<std::size_t>(size())}; }
  operator std::span<const double>() const { return {data(), static_cast<std::size_t>(size())}; }

 private:
  struct Release {
    bool in_arena;
    void operator()(double* values) const;
  };
  std::unique_ptr<double, Release> values_;
  Index size_ = 0;
};

/// For the whole huge pages in this memory, before it is touched. A refusal only costs speed.
void advise_huge_pages(void* memory, std::size_t bytes);

/// On all threads if `values` is large.
void fill(std::span<double> values, double value);

}  // namespace modejump
