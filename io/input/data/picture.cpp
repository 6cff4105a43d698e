#include "io/input/data/picture.hpp"

#include <cmath>
#include <cstring>
#include <new>

#include "solvers/problem/errors.hpp"

namespace modejump::input {

void Picture::set_format(const Format& format) {
  require_unpackable(1.0L * format.pages * format.height * format.width * format.pixel_bytes());
  format_ = format;
}

Shape Picture::shape() const {
  if (format_.pages == 1) return {format_.height, format_.width};
  return {format_.pages, format_.height, format_.width};
}

std::vector<Dimension> Picture::dimensions() const {
  std::vector<Dimension> result(shape().size());
  result.end()[-2].descending = true;
  return result;
}

void Picture::prepare(const Shape& /*first*/, const Shape& /*count*/) {
  const Index bytes = format_.pages * format_.height * format_.row_bytes();
  // Untouched, so that a file which only claims to be large costs nothing.
  pixels_.reset(static_cast<char*>(std::calloc(bytes, 1)));
  if (!pixels_) throw std::bad_alloc();
  unpack(pixels_.get());
  const Index item = format_.type.bytes;
  for (Index at = 0; format_.samples >= 3 && at < bytes && !coloured_;
       at += format_.pixel_bytes()) {
    coloured_ = std::memcmp(pixels_.get() + at, pixels_.get() + at + item, 2 * item) != 0;
  }
  if (coloured_ && item > 1)
    throw InputError("the picture has colours of more than 8 bits; save it in grey");
}

void Picture::read(const Shape& first, const Shape& count, std::span<double> values) {
  const std::size_t y = first.size() - 2;
  const auto sample = [&](const char* pixel, Index i) {
    return format_.type.decode(pixel + i * format_.type.bytes);
  };
  auto value = values.begin();
  for (Index page = 0; page < (y == 0 ? 1 : count[0]); ++page) {
    for (Index row = 0; row < count[y]; ++row) {
      const Index line = (y == 0 ? 0 : first[0] + page) * format_.height + first[y] + row;
      const char* pixel =
          pixels_.get() + (line * format_.width + first[y + 1]) * format_.pixel_bytes();
      for (Index i = 0; i < count[y + 1]; ++i, ++value, pixel += format_.pixel_bytes()) {
        *value = sample(pixel, 0);
        if (coloured_) *value = (*value * 256 + sample(pixel, 1)) * 256 + sample(pixel, 2);
        if (format_.has_alpha && sample(pixel, format_.samples - 1) == 0) *value = NAN;
      }
    }
  }
}

}  // namespace modejump::input
