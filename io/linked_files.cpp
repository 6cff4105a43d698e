#include "io/linked_files.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <sstream>

#include "io/hdf5_handle.hpp"

namespace modejump::hdf5 {
namespace {

namespace fs = std::filesystem;
constexpr const char* following = "follow the links of an input file";

/// In the name of a virtual source, %b stands for a number from 0 on, and %% for %.
std::string numbered(const std::string& pattern, int number) {
  std::string name;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const bool escaped = pattern[i] == '%' && i + 1 < pattern.size();
    name += escaped && pattern[++i] == 'b' ? std::to_string(number) : pattern.substr(i, 1);
  }
  return name;
}

class LinkSearch {
 public:
  explicit LinkSearch(std::span<const fs::path> given) : files_(given.begin(), given.end()) {
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows
    for (std::size_t i = 0; i < files_.size(); ++i) search(files_[i]);
  }

  const std::vector<fs::path>& files() const { return files_; }

 private:
  void note(const std::optional<fs::path>& file) {
    std::error_code ignored;
    const auto is_same = [&](const fs::path& known) { return equivalent(known, *file, ignored); };
    if (file && std::none_of(files_.begin(), files_.end(), is_same)) files_.push_back(*file);
  }

  void search(const fs::path& path) {
    home_ = path;
    std::error_code ignored;
    if (!is_regular_file(home_, ignored)) return;
    const hid_t opened = H5Fopen(home_.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
    if (opened < 0) return;
    const Handle file(opened, following);
    using Links = std::vector<std::pair<std::string, H5L_info_t>>;
    Links links;
    const auto list = [](hid_t, const char* name, const H5L_info_t* link, void* all) -> herr_t {
      static_cast<Links*>(all)->emplace_back(name, *link);
      return 0;
    };
    H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, list, &links);
    for (const auto& [name, link] : links) {
      if (link.type == H5L_TYPE_EXTERNAL) follow_link(file, name, link.u.val_size);
      if (link.type != H5L_TYPE_HARD) continue;
      const hid_t dataset = H5Dopen2(file, name.c_str(), H5P_DEFAULT);
      if (dataset >= 0) follow_storage(Handle(dataset, following));
    }
  }

  void follow_link(hid_t file, const std::string& name, std::size_t size) {
    std::vector<char> value(size);
    const char* target = nullptr;
    if (H5Lget_val(file, name.c_str(), value.data(), size, H5P_DEFAULT) >= 0 &&
        H5Lunpack_elink_val(value.data(), size, nullptr, &target, nullptr) >= 0) {
      note(find_linked_file(home_, target, "HDF5_EXT_PREFIX"));
    }
  }

  void follow_storage(hid_t dataset) {
    const Handle creation(H5Dget_create_plist(dataset), following);
    std::array<char, 4096> name{};
    for (int i = 0; i < H5Pget_external_count(creation); ++i) {
      H5Pget_external(creation, i, name.size() - 1, name.data(), nullptr, nullptr);
      note(name.data());
      note(find_linked_file(home_, name.data(), "HDF5_EXTFILE_PREFIX"));
    }
    std::size_t sources = 0;
    if (H5Pget_layout(creation) == H5D_VIRTUAL) H5Pget_virtual_count(creation, &sources);
    for (std::size_t i = 0; i < sources; ++i) {
      H5Pget_virtual_filename(creation, i, name.data(), name.size() - 1);
      const bool is_series = numbered(name.data(), 0) != numbered(name.data(), 1);
      for (int number = 0; number == 0 || is_series; ++number) {
        const auto found =
            find_linked_file(home_, numbered(name.data(), number), "HDF5_VDS_PREFIX");
        if (!found) break;
        note(found);
      }
    }
  }

  std::vector<fs::path> files_;
  fs::path home_;
};

}  // namespace

std::optional<fs::path> find_linked_file(const fs::path& home, const fs::path& name,
                                         const char* prefixes) {
  const fs::path tail = name.is_absolute() ? name.filename() : name;
  std::vector<fs::path> places;
  if (name.is_absolute()) places.push_back(name);
  const char* setting = std::getenv(prefixes);
  std::istringstream folders(setting == nullptr ? "" : setting);
  for (std::string folder; std::getline(folders, folder, ':');) {
    constexpr std::string_view origin = "${ORIGIN}";
    if (folder.starts_with(origin)) folder.replace(0, origin.size(), home.parent_path() / ".");
    places.push_back(folder / tail);
  }
  std::error_code ignored;
  places.insert(places.end(),
                {home.parent_path() / tail, tail, canonical(home, ignored).parent_path() / tail});
  for (const fs::path& place : places) {
    if (is_regular_file(place, ignored)) return place;
  }
  return std::nullopt;
}

std::vector<fs::path> with_linked_files(std::span<const fs::path> files) {
  const auto held = lock();
  return LinkSearch(files).files();
}

}  // namespace modejump::hdf5
