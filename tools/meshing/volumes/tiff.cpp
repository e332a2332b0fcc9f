// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/image.h"

#include "volumes/raw_voxels.h"
#include "volumes/tiff_description.h"

#include <tiffio.h>

#include <cstring>
#include <fstream>
#include <memory>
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

  TiffDescription description_of(TIFF *tiff)
  {
    return TiffDescription(field<const char *>(tiff, TIFFTAG_IMAGEDESCRIPTION, ""));
  }

  void read_calibration(TIFF *tiff, Image &image)
  {
    const double per_x = field<float>(tiff, TIFFTAG_XRESOLUTION);
    const auto unit = field<std::uint16_t>(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    description_of(tiff).calibrate({per_x, field<float>(tiff, TIFFTAG_YRESOLUTION, per_x),
                                    unit == RESUNIT_INCH             ? "inch"
                                        : unit == RESUNIT_CENTIMETER ? "cm"
                                                                     : ""},
                                   image);
  }

  /// MATLAB stores a mask's white grains as 0. Python's tifffile sets the same tag but stores them
  /// as 1, and ImageJ as 255.
  std::optional<Image::Reversed> reversal_of(TIFF *tiff, const Page &page)
  {
    if (page.format != SAMPLEFORMAT_UINT ||
        field<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) !=
            PHOTOMETRIC_MINISWHITE)
      return {};
    const std::string writer = field<const char *>(tiff, TIFFTAG_SOFTWARE, "");
    return Image::Reversed{std::ldexp(1.0, page.bits) - 1,
                           page.bits == 1 && writer.rfind("tifffile", 0) != 0};
  }

  /// Above 4 GB, ImageJ describes only the first page, and the others' pixels follow its own.
  struct HiddenPages {
    std::uint64_t start = 0;
    double count = 0;    ///< with the first; 0 if the file is not so

    HiddenPages(TIFF *tiff, const fs::path &path)
    {
      const double images = description_of(tiff).images().value_or(1);
      if (!(images > 1) || !TIFFLastDirectory(tiff) || TIFFIsTiled(tiff) ||
          field<std::uint16_t>(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE) != COMPRESSION_NONE)
        return;
      start = TIFFGetStrileOffset(tiff, 0);
      const double page_bytes =
          1.0 * TIFFScanlineSize64(tiff) * field<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH);
      if (start + images * page_bytes <= file_size(path)) count = images;
    }
  };

  struct Stack {
    Image image;
    std::optional<Page> first;
    int slices = 0;

    void begin(TIFF *tiff)
    {
      first.emplace(tiff);
      image.type = first->type();
      image.reversed = reversal_of(tiff, *first);
      read_calibration(tiff, image);
    }

    void add_page(TIFF *tiff)
    {
      const Page page(tiff);
      if (!first) begin(tiff);
      if (!page.matches(*first))
        throw std::runtime_error("slice " + std::to_string(slices + 1) +
                                 " differs from the first in size or pixel type");
      if (++slices > 1) image.grid.resize(page.width, page.height, slices);
      (TIFFIsTiled(tiff) ? append_tiles : append_strips)(tiff, page, image.data);
    }

    void add_hidden_pages(TIFF *tiff, const fs::path &path, const HiddenPages &pages)
    {
      begin(tiff);
      image.grid.resize(first->width, first->height, pages.count);
      slices = image.grid.size[2];
      if (first->bits == 1) throw std::runtime_error(DAMAGED);
      std::string bytes(image.grid.count() * image.type.bytes, '\0');
      if (!std::ifstream(path, std::ios::binary)
               .seekg(pages.start)
               .read(bytes.data(), bytes.size()))
        throw std::runtime_error(DAMAGED);
      image.data = voxels_in(std::move(bytes), {0, false, TIFFIsBigEndian(tiff) != 0},
                             image.grid.count(), image.type);
    }

    void add_pages(TIFF *tiff)
    {
      for (;;) {
        if (!(field<std::uint32_t>(tiff, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE))
          add_page(tiff);
        if (TIFFLastDirectory(tiff)) break;
        if (!TIFFReadDirectory(tiff))
          throw std::runtime_error("the page after slice " + std::to_string(slices) +
                                   " cannot be read; the file is truncated or damaged");
      }
    }

    void add_file(const fs::path &path, bool whole_stack)
    {
      const File file = open(path);
      if (!file) throw std::runtime_error("it is no TIFF file, or is truncated or unreadable");
      TIFF *tiff = file.get();
      const TiffDescription description = description_of(tiff);
      if (const HiddenPages hidden(tiff, path); whole_stack && hidden.count > 0)
        add_hidden_pages(tiff, path, hidden);
      else
        add_pages(tiff);
      if (whole_stack) image.doubt = description.require_one_volume(slices);
    }
  };

}    // namespace

bool is_tiff_slice(const fs::path &path)
{
  const File file = open(path);
  return file && TIFFLastDirectory(file.get()) && HiddenPages(file.get(), path).count == 0;
}

Image read_tiff(const std::vector<fs::path> &files)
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
  stack.image.grid.resize(stack.first->width, stack.first->height, stack.slices);
  return std::move(stack.image);
}

}    // namespace peridem::mesh
