// Ownership, errors and locking for HDF5's C interface.
#pragma once

#include <hdf5.h>

#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>

namespace modejump::hdf5 {

/// Hold one around every use of HDF5: not every build of it is thread-safe. Meanwhile HDF5 does not
/// print its own errors on this thread.
class Lock {
 public:
  Lock();
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock();

 private:
  std::lock_guard<std::recursive_mutex> held_;
  std::function<void()> restore_printer_;  ///< empty within another lock
};

[[nodiscard]] inline Lock lock() { return {}; }

/// The innermost message of this thread's last HDF5 error, or the system's words for it.
std::string last_error();

/// Throws RunError("cannot <action>: <cause>") if `status` is negative.
void check(hid_t status, std::string_view action);

/// Owns an identifier of any kind.
class Handle {
 public:
  Handle() = default;
  /// Checks `id` as `check` does.
  Handle(hid_t id, std::string_view action) : id_(id) { check(id, action); }
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  operator hid_t() const { return id_; }
  /// For a caller that closes the identifier itself, to see whether closing fails.
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

}  // namespace modejump::hdf5
