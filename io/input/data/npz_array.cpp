// NumPy's .npz format: a zip archive of .npy files.
#include <fmt/core.h>
#include <zip.h>

#include <algorithm>

#include "io/input/data/npy_array.hpp"
#include "io/input/limits.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

using Archive = std::unique_ptr<zip_t, decltype(&zip_discard)>;

[[noreturn]] void refuse_archive(std::string_view cause) {
  throw InputError(
      fmt::format("this is not a whole .npz file ({}); write it with numpy.savez", cause));
}

Archive open_archive(const std::filesystem::path& file) {
  int code = 0;
  Archive archive(zip_open(file.c_str(), ZIP_RDONLY, &code), zip_discard);
  if (!archive)
    refuse_archive(code == ZIP_ER_OPEN ? "it cannot be opened" : "it is no zip archive");
  return archive;
}

/// Without a name: "u", or else the only array.
zip_uint64_t find_member(zip_t* archive, const std::optional<std::string>& given) {
  const zip_int64_t count = zip_get_num_entries(archive, 0);
  if (count > limits::archive_members) {
    throw InputError(fmt::format("the archive has {} members, over the limit of {}; save fewer",
                                 count, limits::archive_members));
  }
  const auto bare = [](std::string_view name) {
    if (name.starts_with('/')) name.remove_prefix(1);
    return name.substr(0, name.size() - (name.ends_with(".npy") ? 4 : 0));
  };
  const std::string wanted(bare(given.value_or("u")));
  Words names;
  for (zip_int64_t i = 0; i < count; ++i) {
    const char* name = zip_get_name(archive, i, 0);
    if (name == nullptr) refuse_archive(zip_strerror(archive));
    if (names.emplace_back(bare(name)) == wanted) return i;
  }
  if (!given && count == 1) return 0;
  throw InputError(
      fmt::format("the file has no array {}; name one with dataset = \"...\" (it has: {})", wanted,
                  abridged(listed(names))));
}

/// Unpacked only as far as it is read, so that the header can be judged first.
class ArchiveMember : public ByteSource {
 public:
  ArchiveMember(const std::filesystem::path& file, const std::optional<std::string>& name)
      : archive_(open_archive(file)) {
    const zip_uint64_t member = find_member(archive_.get(), name);
    zip_stat_t status;
    if (zip_stat_index(archive_.get(), member, 0, &status) != 0)
      refuse_archive(zip_strerror(archive_.get()));
    require_unpackable(static_cast<long double>(status.size));
    size_ = static_cast<Index>(status.size);
    stream_.reset(zip_fopen_index(archive_.get(), member, 0));
    if (!stream_) refuse_archive(zip_strerror(archive_.get()));
  }

  Index size() const override { return size_; }

  void read(Index offset, std::span<char> bytes) override {
    unpack(offset + std::ssize(bytes));
    std::copy_n(&unpacked_[offset], bytes.size(), bytes.begin());
  }

  void verify() override {
    unpacked_.reserve(size_);
    unpack(size_);
    char beyond = 0;  // the checksum is compared at the end
    if (zip_fread(stream_.get(), &beyond, 1) != 0)
      refuse_archive("its checksum or length is wrong");
  }

 private:
  /// In pieces, so that memory is only touched for data that exist.
  void unpack(Index end) {
    constexpr Index piece = 1 << 20;
    while (std::ssize(unpacked_) < end) {
      const Index held = std::ssize(unpacked_);
      const Index count = std::min(piece, end - held);
      unpacked_.resize(held + count);
      if (zip_fread(stream_.get(), &unpacked_[held], count) != count)
        refuse_archive("its data are damaged or end too soon");
    }
  }

  Archive archive_;
  std::unique_ptr<zip_file_t, decltype(&zip_fclose)> stream_{nullptr, zip_fclose};
  Index size_ = 0;
  std::string unpacked_;
};

}  // namespace

std::unique_ptr<StoredArray> open_npz(const std::filesystem::path& file,
                                      const std::optional<std::string>& name) {
  return open_npy(std::make_unique<ArchiveMember>(file, name));
}

}  // namespace modejump::input
