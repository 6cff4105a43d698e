#include "io/hdf5_handle.hpp"

#include <fmt/core.h>

#include "solvers/problem/errors.hpp"

namespace modejump::hdf5 {

namespace {

std::recursive_mutex library_mutex;
int lock_depth = 0;

/// Returns what undoes it.
template <class Printer>
std::function<void()> silence(herr_t (*get)(Printer*, void**), herr_t (*set)(Printer, void*)) {
  Printer printer = nullptr;
  void* data = nullptr;
  get(&printer, &data);
  set(nullptr, nullptr);
  return [=] { set(printer, data); };
}

}  // namespace

Lock::Lock() : held_(library_mutex) {
  if (lock_depth++ > 0) return;
#ifndef H5_NO_DEPRECATED_SYMBOLS
  // A printer can be read only through the interface that set it.
  if (unsigned modern = 1; H5Eauto_is_v2(H5E_DEFAULT, &modern) >= 0 && modern == 0) {
    restore_printer_ = silence(H5Eget_auto1, H5Eset_auto1);
    return;
  }
#endif
  restore_printer_ = silence<H5E_auto2_t>(
      [](H5E_auto2_t* printer, void** data) { return H5Eget_auto2(H5E_DEFAULT, printer, data); },
      [](H5E_auto2_t printer, void* data) { return H5Eset_auto2(H5E_DEFAULT, printer, data); });
}

Lock::~Lock() {
  if (--lock_depth > 0) return;
  // Errors that a finished thread leaves behind would keep HDF5 from closing at exit.
  H5Eclear2(H5E_DEFAULT);
  restore_printer_();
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
