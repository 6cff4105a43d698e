// NumPy's .npy format, versions 1 to 3: a magic string, a Python dictionary, and the raw values.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <fstream>

#include "io/input/data/stored_array.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

template <class Number>
double decode_as(const char* bytes) {
  Number number;
  std::memcpy(&number, bytes, sizeof number);
  return static_cast<double>(number);
}

double decode_half(const char* bytes) {
  const auto bits = static_cast<int>(decode_as<std::uint16_t>(bytes));
  const int exponent = (bits >> 10) & 31;
  const int fraction = bits & 1023;
  double magnitude =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  if (exponent == 31) magnitude = fraction == 0 ? HUGE_VAL : std::nan("");
  return bits >= 0x8000 ? -magnitude : magnitude;
}

struct ItemType {
  char kind;
  Index bytes;
  double (*decode)(const char*);
};

constexpr std::array item_types{ItemType{'b', 1, decode_as<std::uint8_t>},
                                ItemType{'i', 1, decode_as<std::int8_t>},
                                ItemType{'i', 2, decode_as<std::int16_t>},
                                ItemType{'i', 4, decode_as<std::int32_t>},
                                ItemType{'i', 8, decode_as<std::int64_t>},
                                ItemType{'u', 1, decode_as<std::uint8_t>},
                                ItemType{'u', 2, decode_as<std::uint16_t>},
                                ItemType{'u', 4, decode_as<std::uint32_t>},
                                ItemType{'u', 8, decode_as<std::uint64_t>},
                                ItemType{'f', 2, decode_half},
                                ItemType{'f', 4, decode_as<float>},
                                ItemType{'f', 8, decode_as<double>},
                                ItemType{'f', sizeof(long double), decode_as<long double>}};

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

class NpyArray : public StoredArray {
 public:
  explicit NpyArray(const std::filesystem::path& file)
      : file_(file), stream_(file, std::ios::binary) {
    if (!stream_) throw InputError("cannot open the file; check its permissions");
    const std::string header = read_header();
    parse_type(after_key(header, "descr"));
    const auto order = after_key(header, "fortran_order");
    fortran_order_ = order.starts_with("True");
    if (!fortran_order_ && !order.starts_with("False")) refuse_format();
    shape_ = parse_shape(after_key(header, "shape"));

    data_start_ = stream_.tellg();
    const Index held = stream_.seekg(0, std::ios::end).tellg() - data_start_;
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

  void read(const Shape& first, const Shape& count, std::span<double> values) override {
    std::vector<Dimension> dimensions;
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
  struct Dimension {
    Index length = 0;
    Index first = 0;
    Index count = 0;
    Index value_stride = 0;
  };

  std::string read_bytes(std::size_t count) {
    std::string bytes(count, '\0');
    if (!stream_.read(bytes.data(), std::ssize(bytes))) refuse_format();
    return bytes;
  }

  std::string read_header() {
    constexpr std::size_t longest_header = 1 << 20;
    const std::string start = read_bytes(8);
    const char version = start[6];
    if (!start.starts_with("\x93NUMPY") || version < 1 || version > 3) refuse_format();
    std::size_t length = 0;
    int shift = 0;
    for (const unsigned char byte : read_bytes(version == 1 ? 2 : 4)) {
      length |= std::size_t{byte} << shift;
      shift += 8;
    }
    if (length > longest_header) refuse_format();
    return read_bytes(length);
  }

  /// `text` starts with something like '<f8'.
  void parse_type(std::string_view text) {
    if (text.size() < 3) refuse_format();
    const auto code = text.substr(1, text.find(text[0], 1) - 1);
    for (const ItemType& type : item_types) {
      for (const char order : {'<', '>', '|', '='}) {
        if (code != fmt::format("{}{}{}", order, type.kind, type.bytes)) continue;
        type_ = type;
        swap_bytes_ = order == (std::endian::native == std::endian::little ? '>' : '<');
        return;
      }
    }
    throw InputError("the array does not hold plain real numbers; save array.astype(float)");
  }

  /// `dimensions` are in the file's order, the fastest first; `line` counts those beyond them.
  void read_block(std::span<const Dimension> dimensions, Index line, double* values) {
    const Dimension& slowest = dimensions.back();
    const Index start = line * slowest.length + slowest.first;
    if (dimensions.size() == 1) return read_run(start, slowest.count, values, slowest.value_stride);
    for (Index i = 0; i < slowest.count; ++i) {
      read_block(dimensions.first(dimensions.size() - 1), start + i,
                 values + i * slowest.value_stride);
    }
  }

  void read_run(Index item, Index count, double* values, Index stride) {
    if (item != next_item_) stream_.seekg(data_start_ + item * type_.bytes);
    next_item_ = item + count;
    for (Index done = 0; done < count;) {
      const Index piece = std::min(count - done, std::ssize(buffer_) / type_.bytes);
      if (!stream_.read(buffer_.data(), piece * type_.bytes)) {
        throw RunError(
            fmt::format("cannot read {}; was it changed during the run?", file_.string()));
      }
      for (Index i = 0; i < piece; ++i, ++done) {
        char* bytes = &buffer_[i * type_.bytes];
        if (swap_bytes_) std::reverse(bytes, bytes + type_.bytes);
        values[done * stride] = type_.decode(bytes);
      }
    }
  }

  std::filesystem::path file_;
  std::ifstream stream_;
  Shape shape_;
  ItemType type_{};
  bool swap_bytes_ = false;
  bool fortran_order_ = false;
  std::streamoff data_start_ = 0;
  Index next_item_ = -1;  ///< where the stream stands; a seek would empty its buffer
  std::array<char, 65536> buffer_{};
};

}  // namespace

std::unique_ptr<StoredArray> open_npy(const std::filesystem::path& file) {
  return std::make_unique<NpyArray>(file);
}

}  // namespace modejump::input
