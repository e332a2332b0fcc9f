// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/image.h"

#include "sources/text.h"

#include <tiffio.h>

#include <cstring>
#include <memory>
#include <ostream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  using File = std::unique_ptr<TIFF, decltype(&TIFFClose)>;

  constexpr char DAMAGED[] = "its pixels cannot be read; the file is truncated or damaged";

  File open(const fs::path &path)
  {
    TIFFSetErrorHandler(nullptr);
    TIFFSetWarningHandler(nullptr);
    return {TIFFOpen(path.c_str(), "rm"), TIFFClose};
  }

  template <class Value> Value field(TIFF *tiff, ttag_t tag, Value value = {})
  {
    TIFFGetField(tiff, tag, &value);
    return value;
  }

  struct Page {
    std::uint32_t width, height;
    std::uint16_t bits, format;

    explicit Page(TIFF *tiff) :
        width(field<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH)),
        height(field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH)),
        bits(field<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE, 1)),
        format(field<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT))
    {
      if (field<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL, 1) != 1)
        throw std::runtime_error("it is in colour; labels need one number for each voxel");
      const auto compression = field<std::uint16_t>(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
      if (compression == COMPRESSION_JPEG || compression == COMPRESSION_OJPEG)
        throw std::runtime_error("it has JPEG compression, which spoils labels");
      if (!TIFFIsCODECConfigured(compression))
        throw std::runtime_error("its kind of compression is unknown");
      const bool whole = format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_INT;
      if (!((bits == 32 || bits == 64) && (whole || format == SAMPLEFORMAT_IEEEFP)) &&
          !((bits == 1 || bits == 8 || bits == 16) && whole))
        throw std::runtime_error("its " + std::to_string(bits) +
                                 "-bit pixels are of no type that labels have");
      Grid().resize(width, height, 2);
    }

    VoxelType type() const
    {
      return {format == SAMPLEFORMAT_IEEEFP    ? VoxelType::REAL
                  : format == SAMPLEFORMAT_INT ? VoxelType::SIGNED
                                               : VoxelType::UNSIGNED,
              std::max(1, bits / 8)};
    }

    bool matches(const Page &other) const
    {
      return width == other.width && height == other.height && bits == other.bits &&
          format == other.format;
    }

    void unpack(const char *from, std::size_t pixels, char *to) const
    {
      if (bits > 1)
        std::memcpy(to, from, pixels * bits / 8);
      else
        for (std::size_t i = 0; i < pixels; ++i) to[i] = (from[i / 8] >> (7 - i % 8)) & 1;
    }
  };

  // The data grow only as rows are decoded, so a false header costs no memory.
  void append_strips(TIFF *tiff, const Page &page, std::string &data)
  {
    const std::size_t row_bytes = std::size_t(page.width) * page.type().bytes;
    std::string line(std::max<std::size_t>(TIFFScanlineSize(tiff), row_bytes), '\0');
    for (std::uint32_t y = 0; y < page.height; ++y) {
      if (TIFFReadScanline(tiff, line.data(), y, 0) < 0) throw std::runtime_error(DAMAGED);
      data.resize(data.size() + row_bytes);
      page.unpack(line.data(), page.width, &data[data.size() - row_bytes]);
    }
  }

  void append_tiles(TIFF *tiff, const Page &page, std::string &data)
  {
    constexpr tmsize_t MAX_TILE_BYTES = 1 << 27;
    const auto width = field<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH);
    const auto height = field<std::uint32_t>(tiff, TIFFTAG_TILELENGTH);
    if (field<std::uint32_t>(tiff, TIFFTAG_IMAGEDEPTH, 1) != 1)
      throw std::runtime_error("it has 3D tiles; save it with a page for each slice");
    if (TIFFTileSize(tiff) <= 0 || TIFFTileSize(tiff) > MAX_TILE_BYTES)
      throw std::runtime_error(DAMAGED);
    const std::size_t bytes = page.type().bytes, stride = TIFFTileRowSize(tiff);
    for (std::uint32_t top = 0; top < page.height; top += height) {
      std::vector<std::string> tiles;
      for (std::uint32_t left = 0; left < page.width; left += width)
        if (TIFFReadTile(tiff, tiles.emplace_back(TIFFTileSize(tiff), '\0').data(), left, top, 0,
                         0) < 0)
          throw std::runtime_error(DAMAGED);
      for (std::uint32_t y = 0; y < std::min(height, page.height - top); ++y)
        for (std::uint32_t t = 0; t < tiles.size(); ++t) {
          const std::size_t pixels = std::min(width, page.width - t * width);
          data.resize(data.size() + pixels * bytes);
          page.unpack(&tiles[t][y * stride], pixels, &data[data.size() - pixels * bytes]);
        }
    }
  }

  /// The number after the key: ImageJ writes "key=1" a line, and OME-XML key="1".
  std::optional<double> described(const std::string &description, const std::string &key)
  {
    const std::size_t at = description.find(key);
    if (at == std::string::npos) return {};
    const std::string rest = description.substr(at + key.size());
    return parse_number(rest.substr(0, rest.find_first_of("\r\n\"")));
  }

  std::string description_of(TIFF *tiff)
  {
    return field<const char *>(tiff, TIFFTAG_IMAGEDESCRIPTION, "");
  }

  /// Sets the step and the origin; false if the file has no voxel size.
  bool read_calibration(TIFF *tiff, Grid &grid)
  {
    const std::string text = description_of(tiff);
    if (const auto x = described(text, " PhysicalSizeX=\"")) {
      grid.step = {*x, described(text, " PhysicalSizeY=\"").value_or(*x),
                   described(text, " PhysicalSizeZ=\"").value_or(*x)};
      return true;
    }
    const bool imagej = text.rfind("ImageJ=", 0) == 0;
    const double per_x = field<float>(tiff, TIFFTAG_XRESOLUTION);
    const double per_y = field<float>(tiff, TIFFTAG_YRESOLUTION, per_x);
    // Dots per inch are what picture programs write for printing, whatever the picture shows.
    const bool sized = per_x > 0 && per_y > 0 &&
        (imagej ||
         field<std::uint16_t>(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH) != RESUNIT_INCH);
    if (sized) grid.step = {1 / per_x, 1 / per_y, 1 / per_x};
    if (!imagej) return sized;

    // ImageJ leaves out a slice spacing of 1, and gives the origin in voxels.
    const auto spacing = described(text, "\nspacing=");
    grid.step[2] = spacing.value_or(described(text, "\nslices=") ? 1 : grid.step[2]);
    for (int d = 0; d < 3; ++d)
      grid.origin[d] =
          -grid.step[d] * described(text, std::string("\n") + "xyz"[d] + "origin=").value_or(0);
    return sized || spacing;
  }

  void require_one_volume(const std::string &description, int pages)
  {
    const auto many = [&description](const char *key) {
      return described(description, key).value_or(1) > 1;
    };
    if ((many("\nslices=") && (many("\nchannels=") || many("\nframes="))) ||
        (many(" SizeZ=\"") && (many(" SizeC=\"") || many(" SizeT=\""))))
      throw std::runtime_error("it has several channels or times; save the labels alone");
    if (const auto images = described(description, "\nimages="); images && *images != pages)
      throw std::runtime_error("it has " + std::to_string(pages) +
                               " pages, not the number that it announces; it is truncated, or "
                               "over 4 GB and not BigTIFF");
  }

  struct Stack {
    Image image;
    std::optional<Page> first;
    int slices = 0;
    bool calibrated = false;

    void add_page(TIFF *tiff)
    {
      const Page page(tiff);
      if (!first) {
        first = page;
        image.type = page.type();
        calibrated = read_calibration(tiff, image.grid);
      }
      if (!page.matches(*first))
        throw std::runtime_error("slice " + std::to_string(slices + 1) +
                                 " differs from the first in size or pixel type");
      if (++slices > 1) image.grid.resize(page.width, page.height, slices);
      (TIFFIsTiled(tiff) ? append_tiles : append_strips)(tiff, page, image.data);
    }

    void add_file(const fs::path &path, bool whole_stack)
    {
      const File file = open(path);
      if (!file) throw std::runtime_error("it is no TIFF file, or is truncated or unreadable");
      TIFF *tiff = file.get();
      const std::string description = description_of(tiff);
      for (;;) {
        if (!(field<std::uint32_t>(tiff, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE))
          add_page(tiff);
        if (TIFFLastDirectory(tiff)) break;
        if (!TIFFReadDirectory(tiff))
          throw std::runtime_error("the page after slice " + std::to_string(slices) +
                                   " cannot be read; the file is truncated or damaged");
      }
      if (whole_stack) require_one_volume(description, slices);
    }
  };

}    // namespace

bool is_single_page_tiff(const fs::path &path)
{
  const File file = open(path);
  return file && TIFFLastDirectory(file.get());
}

Image read_tiff(const std::vector<fs::path> &files, std::ostream &notes)
{
  Stack stack;
  for (const fs::path &path : files) {
    try {
      stack.add_file(path, files.size() == 1);
    } catch (const std::runtime_error &error) {
      if (files.size() == 1) throw;
      throw std::runtime_error(path.filename().string() + ": " + error.what());
    }
  }
  if (!stack.first) throw std::runtime_error("it holds only thumbnails");
  Grid &grid = stack.image.grid;
  grid.resize(stack.first->width, stack.first->height, stack.slices);
  notes << "note: " << (files.size() == 1 ? files[0] : files[0].parent_path()).string();
  if (stack.calibrated)
    notes << " gives a voxel of " << grid.step[0] << " x " << grid.step[1] << " x " << grid.step[2]
          << ", which --scale multiplies\n";
  else
    notes << " gives no voxel size, so a voxel's side is --scale\n";
  return std::move(stack.image);
}

}    // namespace peridem::mesh
