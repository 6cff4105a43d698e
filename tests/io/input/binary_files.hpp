// Small archives, pictures and netCDF files, as seeds for the fuzz.
#pragma once

#include <hdf5_hl.h>
#include <tiffio.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <memory>
#include <string>
#include <vector>

#include "io/hdf5_handle.hpp"

namespace modejump::testing {

inline std::string little_endian(unsigned long number, int bytes) {
  std::string text;
  for (int i = 0; i < bytes; ++i) text += static_cast<char>(number >> (8 * i));
  return text;
}

inline std::string big_endian(unsigned long number) {
  const std::string text = little_endian(number, 4);
  return {text.rbegin(), text.rend()};
}

inline unsigned long checksum(const std::string& bytes) {
  return crc32(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

inline std::string deflated(const std::string& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  compress(reinterpret_cast<Bytef*>(packed.data()), &size,
           reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  return packed.substr(0, size);
}

inline std::string zip_file(const std::string& name, const std::string& member) {
  std::string packed = deflated(member);
  packed = packed.substr(2, packed.size() - 6);  // without zlib's frame
  const std::string common = little_endian(20, 4) + little_endian(8, 6) +
                             little_endian(checksum(member), 4) + little_endian(packed.size(), 4) +
                             little_endian(member.size(), 4) + little_endian(name.size(), 4);
  const std::string local = "PK\3\4" + common + name + packed;
  const std::string central =
      "PK\1\2" + little_endian(20, 2) + common + std::string(14, '\0') + name;
  return local + central + "PK\5\6" + little_endian(0, 4) + little_endian(0x10001, 4) +
         little_endian(central.size(), 4) + little_endian(local.size(), 6);
}

/// The 13 bytes of a header for 4 x 3 pixels, 12 of a palette, and the rows.
inline std::string png_content(char bits, char colour_type, int pixel_bytes) {
  std::string content =
      big_endian(4) + big_endian(3) + bits + colour_type + std::string(3, '\0') + "aaabbbcccddd";
  for (int row = 0; row < 3; ++row)
    content += '\0' + std::string(bits < 8 ? 1 : 4 * pixel_bytes, 'a');
  return content;
}

inline std::string png_file(std::string content) {
  content.resize(std::max<std::size_t>(content.size(), 25));
  const auto chunk = [](const std::string& typed) {
    return big_endian(typed.size() - 4) + typed + big_endian(checksum(typed));
  };
  return "\x89PNG\r\n\x1A\n" + chunk("IHDR" + content.substr(0, 13)) +
         chunk("PLTE" + content.substr(13, 12)) + chunk("IDAT" + deflated(content.substr(25))) +
         chunk("IEND");
}

/// Two pages of 20 x 4 pixels.
inline std::string tiff_file(const std::filesystem::path& file, int bits, int compression,
                             bool tiled) {
  {
    const std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff(TIFFOpen(file.c_str(), "w"), TIFFClose);
    for (int page = 0; page < 2; ++page) {
      std::vector<std::array<int, 2>> tags{{TIFFTAG_IMAGEWIDTH, 20},
                                           {TIFFTAG_IMAGELENGTH, 4},
                                           {TIFFTAG_BITSPERSAMPLE, bits},
                                           {TIFFTAG_COMPRESSION, compression},
                                           {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
                                           {TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT},
                                           {TIFFTAG_SAMPLESPERPIXEL, 1}};
      if (tiled) tags.insert(tags.end(), {{TIFFTAG_TILEWIDTH, 16}, {TIFFTAG_TILELENGTH, 16}});
      if (!tiled) tags.push_back({TIFFTAG_ROWSPERSTRIP, 2});
      for (const auto [tag, value] : tags) TIFFSetField(tiff.get(), tag, value);
      for (int part = 0; part < 2; ++part) {
        std::string data(tiled ? TIFFTileSize(tiff.get()) : TIFFStripSize(tiff.get()), 'a');
        (tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(tiff.get(), part, data.data(),
                                                               std::ssize(data));
      }
      TIFFWriteDirectory(tiff.get());
    }
  }
  std::ifstream stream(file, std::ios::binary);
  return {std::istreambuf_iterator(stream), {}};
}

/// For `write_netcdf`: a sound variable (x, y) with coordinates and packing.
inline std::string netcdf_recipe() {
  return {2, 5, 3, 1, 2, 1, 'x', 5, 1, 'y', 3, 2, 'z', 1, 1, 1, 2, 1, 3, 1, 4, 1, 5, 0, 0, 0, 0, 0};
}

/// Every byte of the recipe decides something: the rank, a length, a name or an attribute.
inline void write_netcdf(const std::filesystem::path& path, std::string recipe) {
  using hdf5::Handle;
  recipe.resize(netcdf_recipe().size());
  auto byte = recipe.begin();
  const auto next = [&] { return static_cast<unsigned char>(*byte++); };
  const int rank = next() % 4;
  const std::array<hsize_t, 3> shape{next() % 8U, next() % 8U, next() % 8U};
  const hsize_t side = next() % 4;
  const std::array<hsize_t, 3> chunk{std::min(side, shape[0]), std::min(side, shape[1]),
                                     std::min(side, shape[2])};
  std::filesystem::remove(path);
  const Handle file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT), "create");
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE), "create");
  if (rank > 0 && std::count(chunk.begin(), chunk.end(), 0) == 0)
    H5Pset_chunk(creation, rank, chunk.data());
  const Handle space(H5Screate_simple(rank, shape.data(), nullptr), "create");
  const Handle field(
      H5Dcreate2(file, "v", H5T_STD_I16BE, space, H5P_DEFAULT, creation, H5P_DEFAULT), "create");
  const std::vector<double> ones(512, 1);
  if (next() != 0) H5Dwrite(field, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, ones.data());
  for (int d = 0; d < 3; ++d) {
    const std::string name(1, "txyzXYZr"[(next() + 1) % 8]);
    const hsize_t length = next() % 8;
    std::vector<double> coordinates(8, next());
    for (int i = 0; i < 8; ++i) coordinates[i] = (coordinates[i] - 1.5) * (i % 7);
    if (d >= rank || H5Lexists(file, name.c_str(), H5P_DEFAULT) > 0) continue;
    H5LTmake_dataset_double(file, name.c_str(), 1, &length, coordinates.data());
    H5DSattach_scale(field, Handle(H5Dopen2(file, name.c_str(), H5P_DEFAULT), "open"), d);
  }
  for (const char* name : {"scale_factor", "add_offset", "_FillValue", "missing_value",
                           "valid_range", "DIMENSION_LABELS"}) {
    const int length = next() % 5;
    const std::vector<int> values(3, next());
    if (length == 4) H5LTset_attribute_string(file, "v", name, values[0] % 2 == 0 ? "2" : "true");
    if (length % 4 > 0) H5LTset_attribute_int(file, "v", name, values.data(), length);
  }
}

}  // namespace modejump::testing
