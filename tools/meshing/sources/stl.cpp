// SPDX-License-Identifier: GPL-2.0-only
#include "sources/readers.h"
#include "sources/text.h"

#include <vtkNew.h>
#include <vtkPolyData.h>
#include <vtkSTLReader.h>

#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr std::size_t HEADER_BYTES = 84;    // a title of 80, then the number of triangles
  constexpr std::size_t TRIANGLE_BYTES = 50;

  std::size_t announced_triangles(const std::string &bytes)
  {
    std::size_t count = 0;
    for (int i = 1; i <= 4; ++i)
      count = count << 8 | static_cast<unsigned char>(bytes[HEADER_BYTES - i]);
    return count;
  }

  std::vector<Vec3> binary_corners(const std::filesystem::path &path)
  {
    vtkNew<vtkSTLReader> reader;
    reader->SetFileName(path.c_str());
    reader->MergingOff();
    reader->Update();
    vtkPolyData *mesh = reader->GetOutput();
    std::vector<Vec3> corners(mesh->GetNumberOfPoints());
    for (vtkIdType i = 0; i < mesh->GetNumberOfPoints(); ++i) mesh->GetPoint(i, corners[i].data());
    return corners;
  }

  std::vector<Vec3> ascii_corners(const std::string &text)
  {
    TextReader reader(text);
    std::vector<Vec3> corners;
    std::size_t facets = 0;
    std::string keyword;
    while (reader.next_line()) {
      keyword = reader.keyword();
      if (keyword == "vertex")
        corners.push_back(reader.point());
      else if (keyword == "endfacet" && corners.size() != 3 * ++facets)
        reader.fail("a facet needs three vertices");
    }
    if (corners.empty()) throw std::runtime_error("not an STL surface: it has no facets");
    if (corners.size() != 3 * facets) reader.fail("the file is truncated inside a facet");
    return corners;
  }

  std::vector<Vec3> triangle_corners(const std::filesystem::path &path)
  {
    const std::string bytes = read_bytes(path);
    // Binary files, too, may begin with "solid"; but text has no null byte.
    const std::string text = decoded(bytes);
    if (text.find('\0') == std::string::npos) return ascii_corners(text);

    if (bytes.size() < HEADER_BYTES)
      throw std::runtime_error("truncated or not STL: no whole header");
    const std::size_t announced = announced_triangles(bytes);
    const std::size_t present = (bytes.size() - HEADER_BYTES) / TRIANGLE_BYTES;
    if (present < announced)
      throw std::runtime_error("truncated or not STL: it holds " + std::to_string(present) +
                               " of " + std::to_string(announced) + " triangles");
    return binary_corners(path);
  }

}    // namespace

Surface read_stl(const std::filesystem::path &path)
{
  Surface surface{triangle_corners(path), {}};
  const auto corners = static_cast<std::int64_t>(surface.vertices.size());
  for (std::int64_t i = 0; i + 2 < corners; i += 3) surface.faces.push_back({i, i + 1, i + 2});
  return surface;
}

}    // namespace peridem::mesh
