#include "io/output/destination.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>

#include "io/linked_files.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

namespace fs = std::filesystem;
using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

[[noreturn]] void throw_system_error(const char* action, const fs::path& path, int code = errno) {
  throw RunError(fmt::format("cannot {} {}: {}", action, path.string(), std::strerror(code)));
}

void write_synced(const fs::path& path, const std::function<void(std::FILE*)>& write) {
  const File file(std::fopen(path.c_str(), "we"), std::fclose);
  if (file) {
    write(file.get());
    const bool written = std::fflush(file.get()) == 0 && std::ferror(file.get()) == 0;
    if (written && fsync(fileno(file.get())) == 0) return;
  }
  const int code = errno;
  unlink(path.c_str());
  throw_system_error("write", path, code);
}

bool is_our_xdmf(const fs::path& path) {
  const File file(std::fopen(path.c_str(), "re"), std::fclose);
  std::string start(std::strlen(xdmf_preamble), '\0');
  return file && std::fread(start.data(), start.size(), 1, file.get()) == 1 &&
         start == xdmf_preamble;
}

bool is_xml_text(const std::string& text) {
  int awaited = 0;  // bytes that continue a character
  for (const unsigned char byte : text) {
    const int ones = std::countl_one(byte);
    if (byte < ' ' || ones > 4 || (ones == 1) != (awaited > 0)) return false;
    awaited = ones == 1 ? awaited - 1 : std::max(0, ones - 1);
  }
  return awaited == 0;
}

/// Returns false if another has the lock. This kind survives HDF5 closing its own descriptor, and
/// does not hinder readers. On a file system without locks the run goes on unguarded.
bool set_lock(int descriptor, short type) {
  flock lock{.l_type = type, .l_whence = SEEK_SET};
  return fcntl(descriptor, F_OFD_SETLK, &lock) == 0 || (errno != EAGAIN && errno != EACCES);
}

int open_to_lock(const fs::path& path) {
  const int descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
  if (descriptor < 0) throw_system_error("write", path);
  return descriptor;
}

}  // namespace

ResultPaths::ResultPaths(const fs::path& output) : result(output) {
  std::error_code error;
  if (fs::is_symlink(output, error)) {
    const fs::path target = fs::canonical(output, error);
    if (!error) result = target;
  }
  partial = fs::path(result).replace_extension(".partial" + result.extension().string());
  xdmf = fs::path(result).replace_extension(".xdmf");
}

std::optional<std::string> ResultPaths::xdmf_obstacle() const {
  // XDMF ends a file's name at ':' or '|', and ParaView crashes on what is left.
  const std::string name = result.filename();
  if (const auto at = name.find_first_of(":|\\"); at != std::string::npos) {
    return fmt::format("'{}' in its name", name[at]);
  }
  if (!is_xml_text(name)) return "control characters in its name, or bytes that are not UTF-8";
  return std::nullopt;
}

void ResultPaths::require_safe(std::span<const fs::path> inputs) const {
  if (!result.has_filename() || result == xdmf) {
    throw InputError(fmt::format("the output \"{}\" is no name for an HDF5 file; use -o NAME.h5",
                                 result.string()));
  }
  std::error_code ignored;
  std::vector<fs::path> reached;
  for (const fs::path& path : {result, partial, xdmf}) {
    if (!fs::exists(path, ignored)) continue;
    if (!fs::is_regular_file(path, ignored)) {
      throw InputError(fmt::format("the output {} exists and is not a plain file; use -o NAME.h5",
                                   path.string()));
    }
    if (reached.empty()) reached = hdf5::with_linked_files(inputs);
    for (const fs::path& input : reached) {
      if (!fs::equivalent(path, input, ignored)) continue;
      throw InputError(fmt::format(
          "writing {} would overwrite {}, which this case reads; choose another name with -o",
          result.string(), input.string()));
    }
  }
}

Destination::Destination(ResultPaths paths) : paths_(std::move(paths)) {
  const fs::path folder = paths_.result.parent_path();
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (error) throw_system_error("make the folder", folder, error.value());
  acquire();
}

void Destination::acquire() {
  for (;; release()) {
    descriptor_ = open_to_lock(paths_.partial);
    if (!set_lock(descriptor_, F_WRLCK) || is_locked_aside()) {
      release();
      throw RunError(
          fmt::format("another run is writing {}; wait for it, or choose another name with -o",
                      paths_.result.string()));
    }
    // The lock's last holder may have renamed or removed the file in the meantime.
    struct stat locked {};
    struct stat named {};
    if (fstat(descriptor_, &locked) == 0 && stat(paths_.partial.c_str(), &named) == 0 &&
        locked.st_ino == named.st_ino) {
      keep_ = earlier_ = locked.st_size > 0;
      return;
    }
  }
}

void Destination::release() {
  if (aside_ >= 0) {
    unlink(aside_path().c_str());
    close(std::exchange(aside_, -1));
  }
  if (descriptor_ >= 0) close(std::exchange(descriptor_, -1));
}

bool Destination::is_locked_aside() const {
  const File file(std::fopen(aside_path().c_str(), "re"), std::fclose);
  if (!file) return false;
  if (!set_lock(fileno(file.get()), F_RDLCK)) return true;
  // An interrupted run left it, unless it holds anything.
  if (std::fgetc(file.get()) == EOF) unlink(aside_path().c_str());
  return false;
}

void Destination::move_lock_aside() {
  aside_ = open_to_lock(aside_path());
  set_lock(aside_, F_WRLCK);
  set_lock(descriptor_, F_UNLCK);
}

Destination::~Destination() {
  if (descriptor_ >= 0 && !keep_) unlink(paths_.partial.c_str());
  release();
}

void Destination::clear() {
  if (!earlier_) return;
  // A new file, because someone may be reading the old one.
  if (unlink(paths_.partial.c_str()) != 0) throw_system_error("replace", paths_.partial);
  release();
  acquire();
}

void Destination::start_sync() const { sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE); }

void Destination::commit(const std::function<void(std::FILE*)>& xdmf) {
  keep_ = false;
  if (fsync(descriptor_) != 0) throw_system_error("write", paths_.partial);
  keep_ = true;
  const fs::path staged_xdmf = paths_.partial.string() + ".xdmf";
  if (xdmf) write_synced(staged_xdmf, xdmf);
  if (std::rename(paths_.partial.c_str(), paths_.result.c_str()) != 0) {
    const int code = errno;
    unlink(staged_xdmf.c_str());
    throw_system_error("replace", paths_.result, code);
  }
  if (xdmf && std::rename(staged_xdmf.c_str(), paths_.xdmf.c_str()) != 0) {
    throw_system_error("replace", paths_.xdmf);
  }
  if (!xdmf && is_our_xdmf(paths_.xdmf)) unlink(paths_.xdmf.c_str());
  release();
}

}  // namespace modejump
