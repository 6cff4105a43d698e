// The pieces that result files are made of. Callers hold hdf5::lock().
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/hdf5_handle.hpp"
#include "io/output/sink.hpp"

namespace modejump::hdf5 {

using Shape = std::vector<hsize_t>;

enum class Access { create, alone, all_ranks };

/// In a format that opens after an unclean exit. `all_ranks` is collective. Otherwise only
/// `take_write_failure` tells whether writing fails.
Handle open_for_writing(const std::filesystem::path& path, Access access);

Handle make_group(hid_t parent, const std::string& name);
Handle open_object(hid_t parent, const std::string& name);
Handle make_space(const Shape& shape, const Shape& limit = {});
/// The space of `shape`, with `count` elements from `first` on selected.
Handle select(const Shape& shape, const Shape& first, const Shape& count);

hid_t type_of(Element element);
bool holds(hid_t dataset, hid_t type);

/// Replaces an attribute of the same name.
void set_attribute(hid_t object, const std::string& name, const Attribute& value);
void write_text(hid_t parent, const std::string& path, const std::string& text);

/// Also makes the groups on its path.
Handle make_dataset(hid_t parent, const Variable& variable);
/// Gives a dataset at least this many rows. Collective in a file that all ranks opened.
void grow(hid_t dataset, hsize_t rows);
/// Collective likewise; a rank may have nothing to write.
void write_block(hid_t dataset, const Shape& first, const Shape& count, hid_t type,
                 const void* values);

void make_scale(hid_t dataset, const std::string& name);
void attach_scale(hid_t dataset, unsigned dimension, hid_t scale);

}  // namespace modejump::hdf5
