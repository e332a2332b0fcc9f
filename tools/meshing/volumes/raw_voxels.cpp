// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/raw_voxels.h"

#include "sources/text.h"

#define ZLIB_CONST
#include <zlib.h>

#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr std::string_view GZIP = "\x1F\x8B\x08";

  /// Stops soon after `wanted` bytes, and takes memory only as the data come. A gzip file may have
  /// several members, one after another.
  std::string inflated(std::string_view packed, std::size_t wanted)
  {
    constexpr std::size_t CHUNK = 1 << 20;
    constexpr int ZLIB_OR_GZIP = MAX_WBITS + 32;
    z_stream stream{};
    std::string bytes;
    int status = inflateInit2(&stream, ZLIB_OR_GZIP);
    while (status == Z_OK && bytes.size() <= wanted) {
      const std::string_view next = packed.substr(0, CHUNK);
      stream.next_in = reinterpret_cast<const Bytef *>(next.data());
      stream.avail_in = next.size();
      stream.avail_out = std::min(CHUNK, wanted + 1);
      bytes.resize(bytes.size() + stream.avail_out);
      stream.next_out = reinterpret_cast<Bytef *>(&bytes[bytes.size() - stream.avail_out]);
      status = inflate(&stream, Z_NO_FLUSH);
      bytes.resize(bytes.size() - stream.avail_out);
      packed.remove_prefix(next.size() - stream.avail_in);
      if (status == Z_STREAM_END && packed.rfind(GZIP, 0) == 0) status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (status != Z_OK && status != Z_STREAM_END)
      throw std::runtime_error("the compressed voxels are truncated or damaged");
    return bytes;
  }

}    // namespace

std::string voxels_in(std::string bytes, const Storage &storage, std::size_t count, VoxelType type)
{
  const std::size_t width = type.bytes, wanted = count * width;
  // No header is nearly so long.
  const std::size_t most = wanted + std::min(storage.skipped < 0 ? 1e7 : storage.skipped, 1e12);
  const bool gzipped = bytes.rfind(GZIP, 0) == 0 && bytes.size() != most &&
      !(storage.compressed && storage.skipped > 0);
  if (gzipped) bytes = inflated(bytes, most);
  const bool compressed = storage.compressed && !gzipped;
  if (storage.skipped >= 0)
    bytes.erase(0, std::min<double>(storage.skipped, bytes.size()));
  else if (!compressed && bytes.size() > wanted && !(gzipped && bytes.size() > most))
    bytes.erase(0, bytes.size() - wanted);
  if (compressed) bytes = inflated(bytes, wanted);
  if (bytes.size() != wanted)
    throw std::runtime_error(
        std::string(storage.described_by) + " need " + std::to_string(wanted) +
        " bytes, but there are " +
        (bytes.size() < wanted       ? std::to_string(bytes.size()) + "; the file is truncated"
             : gzipped || compressed ? "more"
                                     : "more: " + std::to_string(bytes.size())));
  if (storage.big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
    for (std::size_t at = 0; at < wanted; at += width) std::reverse(&bytes[at], &bytes[at + width]);
  return bytes;
}

Image read_raw(const std::filesystem::path &path, const RawLayout &layout)
{
  if (layout.size[0] == 0)
    throw std::runtime_error(
        "bare voxels need --raw NX,NY,NZ,TYPE, such as --raw 500,500,800,uint8; "
        "if they have an .mhd or .nhdr header, name that");
  Image image;
  image.grid.resize(layout.size[0], layout.size[1], layout.size[2]);
  image.type = layout.type;
  image.data =
      voxels_in(read_bytes(path), {0, false, layout.big_endian, "the sizes and type of --raw"},
                image.grid.count(), image.type);
  return image;
}

}    // namespace peridem::mesh
