// A TIFF picture or a stack of them, through libtiff.
#include <fmt/core.h>
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>

#include "io/input/data/picture.hpp"
#include "io/input/limits.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

/// The tags that decide how a page is read.
struct PageTags {
  explicit PageTags(TIFF* tiff) {
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height);
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &photometric);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &samples);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &kind);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &planes);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ORIENTATION, &orientation);
  }
  bool operator==(const PageTags&) const = default;

  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint16_t photometric = PHOTOMETRIC_MINISBLACK;
  std::uint16_t bits = 0;
  std::uint16_t samples = 0;
  std::uint16_t kind = 0;
  std::uint16_t planes = 0;
  std::uint16_t orientation = 0;
};

class TiffPicture : public Picture {
 public:
  explicit TiffPicture(const std::filesystem::path& file)
      : tiff_(open(file), TIFFClose), tags_(tiff_.get()) {
    const Index colours = tags_.photometric == PHOTOMETRIC_RGB ? 3 : 1;
    const bool is_packed = tags_.bits == 1 || tags_.bits == 2 || tags_.bits == 4;
    const char kind = tags_.kind == SAMPLEFORMAT_INT      ? 'i'
                      : tags_.kind == SAMPLEFORMAT_IEEEFP ? 'f'
                                                          : 'u';
    const auto type = find_item_type(kind, is_packed ? 1 : tags_.bits / 8);
    if (!type || (!is_packed && tags_.bits % 8 != 0) || tags_.bits > 64 ||
        tags_.kind > SAMPLEFORMAT_VOID || tags_.photometric > PHOTOMETRIC_PALETTE ||
        tags_.orientation > ORIENTATION_BOTLEFT || tags_.samples < colours ||
        tags_.samples > colours + (has_alpha() ? 1 : 0) ||
        (tags_.samples > 1 && tags_.planes != PLANARCONFIG_CONTIG) || has_channels()) {
      throw InputError(
          "this kind of TIFF is not read; save it with one channel of 1, 8, 16, 32 or 64 bits");
    }
    set_format(
        {count_pages(), tags_.height, tags_.width, tags_.samples, tags_.samples > colours, *type});
  }

  std::vector<Dimension> dimensions() const override {
    std::vector<Dimension> result = Picture::dimensions();
    result.end()[-2].descending = tags_.orientation <= ORIENTATION_TOPRIGHT;
    result.back().descending =
        tags_.orientation == ORIENTATION_TOPRIGHT || tags_.orientation == ORIENTATION_BOTRIGHT;
    return result;
  }

 private:
  /// With handlers of its own, since libtiff's usual ones belong to the whole process.
  TIFF* open(const std::filesystem::path& file) {
    const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(
        TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
    const auto note = [](TIFF*, void* error, const char*, const char* format, va_list arguments) {
      auto* text = static_cast<decltype(error_)*>(error);
      if (text != nullptr) std::vsnprintf(text->data(), text->size(), format, arguments);
      return 1;
    };
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), note, &error_);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), note, nullptr);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), limits::unpacked_bytes);
    TIFF* tiff = TIFFOpenExt(file.c_str(), "rm", options.get());
    if (tiff == nullptr) refuse();
    return tiff;
  }

  [[noreturn]] void refuse(const char* cause = nullptr) const {
    throw InputError(fmt::format("this is not a whole TIFF file ({}); save it again",
                                 cause != nullptr ? cause : error_.data()));
  }

  bool has_alpha() const {
    std::uint16_t count = 0;
    const std::uint16_t* kinds = nullptr;
    TIFFGetField(tiff_.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds);
    return count == 1 && kinds[0] != EXTRASAMPLE_UNSPECIFIED;
  }

  /// ImageJ stores each channel as a page.
  bool has_channels() const {
    const char* description = "";
    TIFFGetField(tiff_.get(), TIFFTAG_IMAGEDESCRIPTION, &description);
    const std::string_view text = description;
    return text.starts_with("ImageJ") && text.find("channels=") != std::string_view::npos &&
           text.find("channels=1\n") == std::string_view::npos;
  }

  /// Passes over thumbnails. False after the last page.
  bool next_page() {
    for (std::uint32_t kind = FILETYPE_REDUCEDIMAGE; (kind & FILETYPE_REDUCEDIMAGE) != 0;) {
      if (TIFFLastDirectory(tiff_.get()) != 0) return false;
      if (TIFFReadDirectory(tiff_.get()) == 0) refuse("a page is damaged or cut off");
      TIFFGetFieldDefaulted(tiff_.get(), TIFFTAG_SUBFILETYPE, &kind);
    }
    if (PageTags(tiff_.get()) != tags_)
      throw InputError("the pages differ in size or kind; save a stack of equal pages");
    return true;
  }

  Index count_pages() {
    Index pages = 1;
    while (next_page()) {
      if (++pages <= limits::picture_pages) continue;
      throw InputError(fmt::format("the stack is over the limit of {} pages; save fewer",
                                   limits::picture_pages));
    }
    return pages;
  }

  void unpack(char* pixels) override {
    if (TIFFSetDirectory(tiff_.get(), 0) == 0) refuse();
    for (Index page = 0; page < format().pages; ++page) {
      if (page > 0 && !next_page()) refuse("a page is cut off");
      unpack_page(pixels + page * format().height * format().row_bytes());
    }
  }

  /// A strip is a tile as wide as the page.
  void unpack_page(char* pixels) {
    TIFF* tiff = tiff_.get();
    const bool is_tiled = TIFFIsTiled(tiff) != 0;
    std::uint32_t tile_width = tags_.width;
    std::uint32_t tile_height = 0;
    if (is_tiled) TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &tile_width);
    TIFFGetFieldDefaulted(tiff, is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, &tile_height);
    const Index stride = (Index{tile_width} * tags_.samples * tags_.bits + 7) / 8;
    const Index most_rows = std::min(tile_height, tags_.height);
    if (stride == 0 || most_rows == 0) refuse("its tiles are empty");
    require_unpackable(1.0L * stride * most_rows);
    const std::unique_ptr<char, decltype(&std::free)> tile(
        static_cast<char*>(std::calloc(most_rows, stride)), std::free);
    if (!tile) throw std::bad_alloc();
    std::uint32_t number = 0;
    for (Index top = 0; top < tags_.height; top += tile_height) {
      const Index rows = std::min(most_rows, tags_.height - top);
      for (Index left = 0; left < tags_.width; left += tile_width, ++number) {
        if (TIFFGetStrileByteCount(tiff, number) == 0) refuse("a part was never written");
        const auto read_tile = is_tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
        if (read_tile(tiff, number, tile.get(), rows * stride) != rows * stride) refuse();
        for (Index row = 0; row < rows; ++row) {
          copy_samples(tile.get() + row * stride,
                       std::min<Index>(tile_width, tags_.width - left) * tags_.samples,
                       pixels + (top + row) * format().row_bytes() + left * format().pixel_bytes());
        }
      }
    }
  }

  void copy_samples(const char* from, Index count, char* to) const {
    const int bits = tags_.bits;
    if (bits >= 8) std::copy_n(from, count * bits / 8, to);
    for (Index i = 0; bits < 8 && i < count; ++i) {
      to[i] =
          static_cast<char>(from[i * bits / 8] >> (8 - bits - i * bits % 8) & ((1 << bits) - 1));
    }
  }

  std::array<char, 256> error_{};
  std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_;
  PageTags tags_;
};

}  // namespace

std::unique_ptr<StoredArray> open_tiff(const std::filesystem::path& file) {
  return std::make_unique<TiffPicture>(file);
}

}  // namespace modejump::input
