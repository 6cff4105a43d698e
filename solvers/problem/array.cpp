#include "solvers/problem/array.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace modejump {

Array::Array(Index size) : size_(size) {
  constexpr std::size_t cache_line = 64;
  constexpr std::size_t huge_page = 2 << 20;
  const std::size_t bytes = std::max<std::size_t>(size * sizeof(double), 1);
  const bool large = bytes >= huge_page;
  void* memory = nullptr;
  if (posix_memalign(&memory, large ? huge_page : cache_line, bytes) != 0) throw std::bad_alloc();
  values_.reset(static_cast<double*>(memory));
#ifdef MADV_HUGEPAGE
  if (large) madvise(memory, bytes, MADV_HUGEPAGE);  // advice only: a refusal costs speed
#endif
}

Array::Array(Index size, double value) : Array(size) { fill(*this, value); }

void fill(std::span<double> values, double value) {
  const auto size = static_cast<Index>(values.size());
#pragma omp parallel for if (size >= parallel_threshold)
  for (Index i = 0; i < size; ++i) values[i] = value;
}

}  // namespace modejump
