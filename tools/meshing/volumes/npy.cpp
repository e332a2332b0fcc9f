// SPDX-License-Identifier: GPL-2.0-only
#include "sources/binary_number.h"
#include "sources/text.h"
#include "volumes/raw_voxels.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr std::string_view MAGIC = "\x93NUMPY";

  /// In a Python dictionary, what follows the key up to one of `ends`.
  std::string_view entry(std::string_view header, std::string_view key, std::string_view ends)
  {
    const std::size_t colon = header.find(':', header.find(key));
    if (colon == std::string_view::npos)
      throw std::runtime_error("its header has no " + quoted_excerpt(key) + "; it is damaged");
    const std::string_view rest = header.substr(colon + 1);
    return trimmed(rest.substr(0, rest.find_first_of(ends)), " ('\"");
  }

  /// From such as "<u2".
  VoxelType type_of(std::string_view code)
  {
    const int bytes = code.size() == 3 ? code[2] - '0' : 0;
    if (bytes == 1 || bytes == 2 || bytes == 4 || bytes == 8) {
      if (code[1] == 'u' || code[1] == 'b') return {VoxelType::UNSIGNED, bytes};
      if (code[1] == 'i') return {VoxelType::SIGNED, bytes};
      if (code[1] == 'f' && bytes >= 4) return {VoxelType::REAL, bytes};
    }
    throw std::runtime_error("its dtype " + quoted_excerpt(code) +
                             " is not bool, an integer, float32 or float64");
  }

  std::vector<double> shape_of(std::string_view tuple)
  {
    std::vector<double> shape;
    while (!tuple.empty()) {
      const std::string_view side = tuple.substr(0, tuple.find(','));
      shape.push_back(parse_integer(trimmed(side, " L")).value_or(0));
      tuple.remove_prefix(std::min(tuple.size(), side.size() + 1));
    }
    if (shape.size() != 3)
      throw std::runtime_error("its array has " + std::to_string(shape.size()) +
                               " axes, and a volume has 3");
    return shape;
  }

  /// From k fastest to i fastest.
  void transpose(Image &image)
  {
    const auto [nx, ny, nz] = image.grid.size;
    const std::size_t width = image.type.bytes;
    std::string turned(image.data.size(), '\0');
    for (int j = 0; j < ny; ++j)
      for (int i = 0; i < nx; ++i)
        for (int k = 0; k < nz; ++k)
          image.data.copy(&turned[image.grid.index(i, j, k) * width], width,
                          ((std::size_t(i) * ny + j) * nz + k) * width);
    image.data = std::move(turned);
  }

}    // namespace

Image parse_npy(std::string bytes)
{
  if (bytes.rfind(MAGIC, 0) != 0 || bytes.size() < 12)
    throw std::runtime_error("not a NumPy array; save one with numpy.save");
  // Two bytes of version, and the header's length, which has four bytes from version 2 on.
  const std::size_t width = bytes[MAGIC.size()] == 1 ? 2 : 4, start = MAGIC.size() + 2 + width;
  const std::size_t length =
      binary_number(bytes.substr(start - width, width), NumberKind::UNSIGNED, false);
  const std::string header = bytes.substr(start, length);
  if (header.size() < length) throw std::runtime_error("the file is truncated in its header");

  Image image;
  const std::string_view code = entry(header, "descr", ",}");
  image.type = type_of(code);
  const std::vector<double> shape = shape_of(entry(header, "shape", ")"));
  image.grid.resize(shape[2], shape[1], shape[0]);
  image.data = voxels_in(std::move(bytes), {double(start + length), false, code[0] == '>'},
                         image.grid.count(), image.type);
  if (entry(header, "fortran_order", ",}") == "True") transpose(image);
  return image;
}

}    // namespace peridem::mesh
