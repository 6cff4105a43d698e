// HDF5 reads data that are absent as a fill value, usually 0, and reports success.
#pragma once

#include "io/hdf5_handle.hpp"
#include "io/input/data/stored_array.hpp"

namespace modejump::input {

/// Whether the library can convert this type to double.
bool is_real(hid_t type);

/// {0} for a dataset with no elements.
Shape shape_of(hid_t dataset);

/// Throws InputError unless every value of the block is stored and can be unpacked.
void require_present(hid_t dataset, const Shape& first, const Shape& count);

}  // namespace modejump::input
