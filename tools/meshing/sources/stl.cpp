// SPDX-License-Identifier: GPL-2.0-only
#include "package.h"
#include "peridem_wall_stl.h"
#include "sources/readers.h"

namespace peridem::mesh {

Surface parse_stl(const std::string &bytes)
{
  const std::vector<package::Vec3> corners = package::parse_stl(bytes);
  Surface surface;
  surface.vertices.reserve(corners.size());
  for (const package::Vec3 &corner : corners) surface.vertices.push_back(from_package(corner));
  const auto count = static_cast<std::int64_t>(corners.size());
  for (std::int64_t i = 0; i < count; i += 3) surface.faces.push_back({i, i + 1, i + 2});
  return surface;
}

}    // namespace peridem::mesh
