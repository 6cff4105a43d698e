#include "io/hdf5_handle.hpp"

#include <fmt/core.h>

#include "solvers/problem/errors.hpp"

namespace modejump::hdf5 {

std::unique_lock<std::recursive_mutex> lock() {
  static std::recursive_mutex mutex;
  std::unique_lock held(mutex);
  // HDF5's own clean-up at exit crashes on a file that it failed to close, as on a full disk.
  [[maybe_unused]] static const herr_t once = H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return held;
}

std::string last_error() {
  std::string cause = "unknown HDF5 error";
  const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* kept) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(kept) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);

  constexpr std::string_view marker = "error message = '";
  const auto found = cause.find(marker);
  if (found == std::string::npos) return cause;
  const auto first = found + marker.size();
  return cause.substr(first, cause.find('\'', first) - first);
}

void check(hid_t status, std::string_view action) {
  if (status < 0) throw RunError(fmt::format("cannot {}: {}", action, last_error()));
}

Handle::~Handle() {
  if (id_ < 0) return;
  const auto held = lock();
  H5Idec_ref(id_);
}

}  // namespace modejump::hdf5
