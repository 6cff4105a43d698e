// The pieces that result files are made of. Callers hold hdf5::lock().
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "io/hdf5_handle.hpp"

namespace modejump::hdf5 {

using Shape = std::vector<hsize_t>;

enum class Access { create, alone, all_ranks };

/// In a format that opens after an unclean exit. `all_ranks` is collective.
Handle open_for_writing(const std::filesystem::path& path, Access access);
/// Unlike dropping the handle, this reports a failure to write.
void close_file(Handle& file);

Handle make_group(hid_t parent, const std::string& name);
Handle open_object(hid_t parent, const std::string& name);
Handle make_space(const Shape& shape, const Shape& limit = {});
/// The space of `shape`, with `count` elements from `first` on selected.
Handle select(const Shape& shape, const Shape& first, const Shape& count);

/// Each replaces an attribute of the same name.
void set_attribute(hid_t object, const char* name, const std::string& text);
void set_attribute(hid_t object, const char* name, double value);
void set_attribute(hid_t object, const char* name, std::int64_t value);

/// The attributes that mark a file as this program's, and its /case.
void write_identity(hid_t file, const std::string& title, const std::string& case_text);

/// A scalar if the shape is empty.
Handle write_dataset(hid_t parent, const std::string& name, hid_t type, const Shape& shape,
                     const void* values);

/// A dataset that starts with no rows and can grow to `limit`.
Handle make_growing(hid_t parent, const std::string& name, hid_t type, const Shape& limit,
                    const Shape& chunk, int compression = 0);

/// Writes a block of a dataset, first extending its rows to `rows`. Collective in a file that all
/// ranks opened; a rank may have nothing to write.
void write_block(hid_t dataset, hsize_t rows, const Shape& first, const Shape& count, hid_t type,
                 const void* values);

void make_scale(hid_t dataset, const std::string& name);
void attach_scales(hid_t dataset, std::span<const hid_t> scales);

}  // namespace modejump::hdf5
