// NumPy's .npy format, versions 1 to 3: a magic string, a Python dictionary, and the raw values.
#include "io/input/data/npy_array.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <fstream>

#include "io/input/data/item_type.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

[[noreturn]] void refuse_format() {
  throw InputError("this is not a whole .npy file; write it with numpy.save");
}

/// The header from the value of `key` on.
std::string_view after_key(std::string_view header, std::string_view key) {
  const auto colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) refuse_format();
  return trimmed(header.substr(colon + 1));
}

Shape parse_shape(std::string_view text) {
  constexpr std::size_t most_dimensions = 64;  // NumPy's own limit
  if (!text.starts_with('(')) refuse_format();
  Shape shape;
  for (text = trimmed(text.substr(1)); !text.starts_with(')');) {
    Index length = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), length);
    if (error != std::errc() || length < 0 || shape.size() == most_dimensions) refuse_format();
    shape.push_back(length);
    // Python 2 wrote an L after each length.
    text.remove_prefix(std::min(text.find_first_not_of("L, ", end - text.begin()), text.size()));
  }
  return shape;
}

class FileBytes : public ByteSource {
 public:
  explicit FileBytes(const std::filesystem::path& file)
      : file_(file),
        stream_(file, std::ios::binary | std::ios::ate),
        size_(stream_.tellg()),
        position_(size_) {
    if (!stream_) throw InputError("cannot open the file; check its permissions");
  }

  Index size() const override { return size_; }
  void read(Index offset, std::span<char> bytes) override {
    if (offset != position_) stream_.seekg(offset);
    position_ = offset + std::ssize(bytes);
    if (!stream_.read(bytes.data(), std::ssize(bytes))) {
      throw RunError(fmt::format("cannot read {}; was it changed during the run?", file_.string()));
    }
  }

 private:
  std::filesystem::path file_;
  std::ifstream stream_;
  Index size_;
  Index position_;  ///< where the stream stands; a seek would empty its buffer
};

class NpyArray : public StoredArray {
 public:
  explicit NpyArray(std::unique_ptr<ByteSource> bytes) : bytes_(std::move(bytes)) {
    const std::string header = read_header();
    parse_type(after_key(header, "descr"));
    const auto order = after_key(header, "fortran_order");
    fortran_order_ = order.starts_with("True");
    if (!fortran_order_ && !order.starts_with("False")) refuse_format();
    shape_ = parse_shape(after_key(header, "shape"));

    const Index held = bytes_->size() - data_start_;
    long double needed = type_.bytes;
    for (const Index length : shape_) needed *= length;
    if (needed != held) {
      throw InputError(
          fmt::format("the file holds {} bytes of data, but its header announces {}; "
                      "write it again with numpy.save",
                      held, needed));
    }
  }

  Shape shape() const override { return shape_; }
  void prepare(const Shape& /*first*/, const Shape& /*count*/) override { bytes_->verify(); }

  void read(const Shape& first, const Shape& count, std::span<double> values) override {
    std::vector<Range> dimensions;
    Index value_stride = 1;
    for (Index d = std::ssize(shape_) - 1; d >= 0; --d) {
      if (shape_[d] > 1) dimensions.push_back({shape_[d], first[d], count[d], value_stride});
      value_stride *= count[d];
    }
    if (fortran_order_) std::reverse(dimensions.begin(), dimensions.end());
    if (dimensions.empty()) dimensions.push_back({1, 0, 1, 1});
    read_block(dimensions, 0, values.data());
  }

 private:
  struct Range {
    Index length = 0;
    Index first = 0;
    Index count = 0;
    Index value_stride = 0;
  };

  std::string next_bytes(std::size_t count) {
    std::string bytes(count, '\0');
    if (data_start_ + std::ssize(bytes) > bytes_->size()) refuse_format();
    bytes_->read(data_start_, bytes);
    data_start_ += std::ssize(bytes);
    return bytes;
  }

  std::string read_header() {
    constexpr std::size_t longest_header = 1 << 20;
    const std::string start = next_bytes(8);
    const char version = start[6];
    if (!start.starts_with("\x93NUMPY") || version < 1 || version > 3) refuse_format();
    std::size_t length = 0;
    int shift = 0;
    for (const unsigned char byte : next_bytes(version == 1 ? 2 : 4)) {
      length |= std::size_t{byte} << shift;
      shift += 8;
    }
    if (length > longest_header) refuse_format();
    return next_bytes(length);
  }

  /// `text` starts with something like '<f8'.
  void parse_type(std::string_view text) {
    if (text.size() < 3) refuse_format();
    const auto code = text.substr(1, text.find(text[0], 1) - 1);
    Index bytes = 0;
    const bool is_plain = code.size() > 2 && code.find_first_of("<>|=") == 0 &&
                          std::from_chars(&code[2], code.end(), bytes).ptr == code.end();
    const auto type = is_plain ? find_item_type(code[1], bytes) : std::nullopt;
    if (!type)
      throw InputError("the array does not hold plain real numbers; save array.astype(float)");
    type_ = *type;
    swap_bytes_ = code[0] == (std::endian::native == std::endian::little ? '>' : '<');
  }

  /// `dimensions` are in the file's order, the fastest first; `line` counts those beyond them.
  void read_block(std::span<const Range> dimensions, Index line, double* values) {
    const Range& slowest = dimensions.back();
    const Index start = line * slowest.length + slowest.first;
    if (dimensions.size() == 1) return read_run(start, slowest.count, values, slowest.value_stride);
    for (Index i = 0; i < slowest.count; ++i) {
      read_block(dimensions.first(dimensions.size() - 1), start + i,
                 values + i * slowest.value_stride);
    }
  }

  void read_run(Index item, Index count, double* values, Index stride) {
    for (Index done = 0; done < count;) {
      const Index piece = std::min(count - done, std::ssize(buffer_) / type_.bytes);
      bytes_->read(data_start_ + (item + done) * type_.bytes,
                   std::span(buffer_).first(piece * type_.bytes));
      for (Index i = 0; i < piece; ++i, ++done) {
        char* bytes = &buffer_[i * type_.bytes];
        if (swap_bytes_) std::reverse(bytes, bytes + type_.bytes);
        values[done * stride] = type_.decode(bytes);
      }
    }
  }

  std::unique_ptr<ByteSource> bytes_;
  Shape shape_;
  ItemType type_{};
  bool swap_bytes_ = false;
  bool fortran_order_ = false;
  Index data_start_ = 0;
  std::array<char, 65536> buffer_{};
};

}  // namespace

std::unique_ptr<StoredArray> open_npy(const std::filesystem::path& file) {
  return open_npy(std::make_unique<FileBytes>(file));
}

std::unique_ptr<StoredArray> open_npy(std::unique_ptr<ByteSource> bytes) {
  return std::make_unique<NpyArray>(std::move(bytes));
}

}  // namespace modejump::input
