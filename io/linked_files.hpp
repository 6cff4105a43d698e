// An HDF5 file can keep its data in others: behind external links, as the sources of virtual
// datasets, or as raw bytes.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

namespace modejump::hdf5 {

/// Where HDF5 finds the file that `home` calls `name`. `prefixes` is the environment variable that
/// lists more folders for this kind of reference.
std::optional<std::filesystem::path> find_linked_file(const std::filesystem::path& home,
                                                      const std::filesystem::path& name,
                                                      const char* prefixes);

/// The files, and all that they reach in those ways, through any number of others.
std::vector<std::filesystem::path> with_linked_files(std::span<const std::filesystem::path> files);

}  // namespace modejump::hdf5
