// SPDX-License-Identifier: GPL-2.0-only
#include "sources/binary_number.h"
#include "sources/readers.h"
#include "sources/text.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr std::size_t HEADER_BYTES = 84;    // a title of 80, then the number of triangles
  constexpr std::size_t TRIANGLE_BYTES = 50;

  double word_at(std::string_view bytes, std::size_t offset, NumberKind kind)
  {
    return binary_number(bytes.substr(offset, 4), kind, false);
  }

  std::vector<Vec3> binary_corners(const std::string &bytes, std::size_t triangles)
  {
    std::vector<Vec3> corners(3 * triangles);
    for (std::size_t c = 0; c < corners.size(); ++c)
      for (int d = 0; d < 3; ++d) {
        // The corners follow the normal, as three single-precision numbers each.
        corners[c][d] =
            word_at(bytes, HEADER_BYTES + c / 3 * TRIANGLE_BYTES + 12 * (c % 3 + 1) + 4 * d,
                    NumberKind::REAL);
      }
    return corners;
  }

  std::vector<Vec3> ascii_corners(const std::string &text)
  {
    TextReader reader(text);
    std::vector<Vec3> corners;
    std::size_t facets = 0;
    bool ended = false;
    while (reader.next_line()) {
      const std::string keyword = reader.keyword();
      if (keyword == "facet" || keyword == "vertex") ended = false;
      if (keyword == "endsolid" || keyword == "end") ended = true;
      if (keyword == "vertex")
        corners.push_back(reader.point());
      else if (keyword == "endfacet" && corners.size() != 3 * ++facets)
        reader.fail("a facet needs three vertices");
    }
    if (corners.empty()) throw std::runtime_error("not an STL surface: it has no facets");
    if (corners.size() != 3 * facets) reader.fail("the file is truncated inside a facet");
    // Else the missing facets would pass for a hole.
    if (!ended) reader.fail_expected("endsolid", "");
    return corners;
  }

  std::vector<Vec3> triangle_corners(const std::string &bytes)
  {
    // Binary files, too, may begin with "solid"; but text has no null byte.
    const std::string text = decoded(bytes);
    if (text.find('\0') == std::string::npos) return ascii_corners(text);

    if (bytes.size() < HEADER_BYTES)
      throw std::runtime_error("truncated or not STL: no whole header");
    const std::size_t announced = word_at(bytes, HEADER_BYTES - 4, NumberKind::UNSIGNED);
    const std::size_t present = (bytes.size() - HEADER_BYTES) / TRIANGLE_BYTES;
    if (present < announced)
      throw std::runtime_error("truncated or not STL: it holds " + std::to_string(present) +
                               " of " + std::to_string(announced) + " triangles");
    // Some writers leave the count at zero.
    return binary_corners(bytes, announced ? announced : present);
  }

}    // namespace

Surface parse_stl(const std::string &bytes)
{
  Surface surface{triangle_corners(bytes), {}};
  const auto corners = static_cast<std::int64_t>(surface.vertices.size());
  for (std::int64_t i = 0; i + 2 < corners; i += 3) surface.faces.push_back({i, i + 1, i + 2});
  return surface;
}

}    // namespace peridem::mesh
