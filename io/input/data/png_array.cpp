// A PNG picture, through libpng. No gamma is applied: the values are data.
#include <fmt/core.h>
#include <png.h>

#include <algorithm>
#include <bit>
#include <cstdio>

#include "io/input/data/picture.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

/// libpng asks only that its error handler never return.
[[noreturn]] void refuse_png(png_structp /*reader*/, const char* cause) {
  throw InputError(fmt::format("this is not a whole PNG file ({}); save it again", cause));
}

struct PngHandles {
  PngHandles() = default;
  PngHandles(const PngHandles&) = delete;
  PngHandles& operator=(const PngHandles&) = delete;
  ~PngHandles() { png_destroy_read_struct(&reader, &info, nullptr); }

  png_structp reader = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, refuse_png,
                                              [](png_structp, const char*) {});
  png_infop info = png_create_info_struct(reader);
};

class PngPicture : public Picture {
 public:
  explicit PngPicture(const std::filesystem::path& file)
      : stream_(std::fopen(file.c_str(), "rb"), std::fclose) {
    if (!stream_) throw InputError("cannot open the file; check its permissions");
    if (png_.info == nullptr) throw std::bad_alloc();
    png_init_io(png_.reader, stream_.get());
    // Texts and profiles may be compressed, and large.
    png_set_keep_unknown_chunks(png_.reader, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
    png_read_info(png_.reader, png_.info);
    if (has_grey_palette()) png_set_palette_to_rgb(png_.reader);
    png_set_packing(png_.reader);
    if (std::endian::native == std::endian::little) png_set_swap(png_.reader);
    passes_ = png_set_interlace_handling(png_.reader);
    png_read_update_info(png_.reader, png_.info);
    set_format(
        {.height = png_get_image_height(png_.reader, png_.info),
         .width = png_get_image_width(png_.reader, png_.info),
         .samples = png_get_channels(png_.reader, png_.info),
         .has_alpha = (png_get_color_type(png_.reader, png_.info) & PNG_COLOR_MASK_ALPHA) != 0,
         .type = *find_item_type('u', png_get_bit_depth(png_.reader, png_.info) / 8)});
  }

 private:
  /// Optimisers store a grey picture so, and the order of their palette means nothing.
  bool has_grey_palette() const {
    png_colorp colours = nullptr;
    int count = 0;
    if (png_get_color_type(png_.reader, png_.info) != PNG_COLOR_TYPE_PALETTE) return false;
    png_get_PLTE(png_.reader, png_.info, &colours, &count);
    return std::all_of(colours, colours + count,
                       [](png_color c) { return c.red == c.green && c.red == c.blue; }) &&
           std::any_of(colours, colours + count, [](png_color c) { return c.red > 0; });
  }

  void unpack(char* pixels) override {
    for (int pass = 0; pass < passes_; ++pass) {
      for (Index row = 0; row < format().height; ++row) {
        png_read_row(png_.reader, reinterpret_cast<png_bytep>(pixels + row * format().row_bytes()),
                     nullptr);
      }
    }
    png_read_end(png_.reader, nullptr);
  }

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream_;
  PngHandles png_;
  int passes_ = 1;
};

}  // namespace

std::unique_ptr<StoredArray> open_png(const std::filesystem::path& file) {
  return std::make_unique<PngPicture>(file);
}

}  // namespace modejump::input
