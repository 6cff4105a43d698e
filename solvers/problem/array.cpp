#include "solvers/problem/array.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <mutex>
#include <new>

#include "solvers/problem/threads.hpp"

namespace modejump {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = 2 << 20;

char* allocate(std::size_t bytes) {
  const bool large = bytes >= huge_page;
  void* memory = nullptr;
  if (posix_memalign(&memory, large ? huge_page : cache_line, bytes) != 0) throw std::bad_alloc();
  advise_huge_pages(memory, bytes);
  return static_cast<char*>(memory);
}

/// Two huge pages that arrays of middling size share. On ordinary pages the first touch of such an
/// array costs several times its transform.
class Arena {
 public:
  static bool suits([[maybe_unused]] std::size_t bytes) {
#ifdef __SANITIZE_ADDRESS__
    return false;  // the sanitizer would not see where an array ends
#else
    return bytes >= huge_page / 32 && bytes < huge_page;
#endif
  }

  /// It is never destroyed, since an array may outlive any static object.
  static Arena& instance() {
    static auto* const arena = new Arena;
    return *arena;
  }

  /// The first gap that is large enough, or null.
  char* take(std::size_t bytes) {
    bytes = (bytes / cache_line + 2) * cache_line;
    const std::lock_guard held(mutex_);
    char* gap = memory_;
    for (const auto& [start, length] : taken_) {
      if (bytes <= static_cast<std::size_t>(start - gap)) break;
      gap = start + length;
    }
    if (bytes > size - (gap - memory_)) return nullptr;
    taken_.emplace(gap, bytes);
    return gap;
  }

  void give_back(char* start) {
    const std::lock_guard held(mutex_);
    taken_.erase(start);
  }

 private:
  static constexpr std::size_t size = 2 * huge_page;

  char* memory_ = allocate(size);
  std::mutex mutex_;
  std::map<char*, std::size_t> taken_;
};

}  // namespace

void advise_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, memory, bytes)) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
}

void Array::Release::operator()(double* values) const {
  in_arena ? Arena::instance().give_back(reinterpret_cast<char*>(values)) : std::free(values);
}

Array::Array(Index size) : size_(size) {
  const std::size_t bytes = std::max<std::size_t>(size * sizeof(double), 1);
  char* shared = Arena::suits(bytes) ? Arena::instance().take(bytes) : nullptr;
  values_ = {reinterpret_cast<double*>(shared != nullptr ? shared : allocate(bytes)),
             Release{shared != nullptr}};
}

Array::Array(Index size, double value) : Array(size) { fill(*this, value); }

void fill(std::span<double> values, double value) {
  const auto size = static_cast<Index>(values.size());
  for_each_index(size, threads_pay(size), [=](Index i) { values[i] = value; });
}

}  // namespace modejump
