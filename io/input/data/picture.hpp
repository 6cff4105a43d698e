// What PNG and TIFF share: pages of pixels, whose top row comes first.
#pragma once

#include <cstdlib>
#include <memory>

#include "io/input/data/item_type.hpp"
#include "io/input/data/stored_array.hpp"

namespace modejump::input {

/// A pixel's value is its grey level or its place in the palette, as stored, and NaN if it is
/// wholly transparent. If some pixel is not grey, every value is a colour, 0xRRGGBB.
class Picture : public StoredArray {
 public:
  Shape shape() const final;
  std::vector<Dimension> dimensions() const override;
  void prepare(const Shape& first, const Shape& count) final;
  void read(const Shape& first, const Shape& count, std::span<double> values) final;
  bool holds_colours() const final { return coloured_; }
  std::string_view gaps() const final { return format_.has_alpha ? "transparent pixels" : ""; }

 protected:
  struct Format {
    Index pages = 1;
    Index height = 0;
    Index width = 0;
    Index samples = 1;  ///< of a pixel: grey or red, green and blue; then perhaps alpha
    bool has_alpha = false;
    ItemType type;

    Index pixel_bytes() const { return samples * type.bytes; }
    Index row_bytes() const { return width * pixel_bytes(); }
  };

  const Format& format() const { return format_; }
  /// Refuses a picture that is too large.
  void set_format(const Format& format);
  /// Writes every page, with samples of less than a byte in a byte each.
  virtual void unpack(char* pixels) = 0;

 private:
  Format format_;
  std::unique_ptr<char, decltype(&std::free)> pixels_{nullptr, std::free};
  bool coloured_ = false;
};

}  // namespace modejump::input
