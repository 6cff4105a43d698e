// HDF5 does not survive a write that fails, as on a full disk: it keeps half-closed objects, and
// crashes on them when the process exits. So results are written by HDF5's default driver with one
// change: failures are kept from the library, and reported here. Callers hold hdf5::lock().
#pragma once

#include "io/hdf5_handle.hpp"

namespace modejump::hdf5 {

void use_forgiving_driver(hid_t access_list);

/// The system's code for the first failure since the last call, or 0.
int take_write_failure();

}  // namespace modejump::hdf5
