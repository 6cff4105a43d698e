#include "io/output/forgiving_driver.hpp"

#include <cerrno>
#include <utility>

namespace modejump::hdf5 {
namespace {

constexpr const char* choosing = "set up HDF5's file driver";

int first_failure = 0;

/// Only an open file shows its driver's functions.
const H5FD_class_t& default_driver() {
  static const H5FD_class_t driver = [] {
    const Handle list(H5Pcreate(H5P_FILE_ACCESS), choosing);
    check(H5Pset_fapl_sec2(list), choosing);
    H5FD_t* file = H5FDopen("/dev/null", H5F_ACC_RDONLY, list, HADDR_UNDEF);
    check(file == nullptr ? -1 : 0, choosing);
    const H5FD_class_t functions = *file->cls;
    H5FDclose(file);
    return functions;
  }();
  return driver;
}

template <auto function, class... Arguments>
herr_t forgiving(Arguments... arguments) {
  const herr_t status = (default_driver().*function)(arguments...);
  if (status < 0 && first_failure == 0) first_failure = errno != 0 ? errno : EIO;
  return 0;
}

}  // namespace

void use_forgiving_driver(hid_t access_list) {
  H5FD_class_t driver = default_driver();
  driver.write = forgiving<&H5FD_class_t::write>;
  driver.truncate = forgiving<&H5FD_class_t::truncate>;
  driver.close = forgiving<&H5FD_class_t::close>;
  // The files that use it keep it registered.
  const hid_t registered = H5FDregister(&driver);
  check(registered, choosing);
  const herr_t status = H5Pset_driver(access_list, registered, nullptr);
  H5FDunregister(registered);
  check(status, choosing);
}

int take_write_failure() { return std::exchange(first_failure, 0); }

}  // namespace modejump::hdf5
