// NumPy's format, in a file of its own or in an archive.
#pragma once

#include <memory>
#include <span>

#include "io/input/data/stored_array.hpp"

namespace modejump::input {

class ByteSource {
 public:
  virtual ~ByteSource() = default;

  virtual Index size() const = 0;
  /// The range lies within `size`.
  virtual void read(Index offset, std::span<char> bytes) = 0;
  /// Finds any damage now, so that `read` need not.
  virtual void verify() {}
};

std::unique_ptr<StoredArray> open_npy(std::unique_ptr<ByteSource> bytes);

}  // namespace modejump::input
