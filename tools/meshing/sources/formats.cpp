// SPDX-License-Identifier: GPL-2.0-only
#include "solid/surface_solid.h"
#include "sources/readers.h"
#include "sources/source.h"

namespace peridem::mesh {
namespace {

  Format surface_format(const std::string &name, Surface (*read)(const std::filesystem::path &))
  {
    return {
        name,
        [name](const std::filesystem::path &, const std::string &extension) {
          return extension == "." + name;
        },
        [read](const std::filesystem::path &path, const SourceSettings &settings, std::ostream &) {
          Surface surface = read(path);
          for (Vec3 &vertex : surface.vertices) vertex = settings.scale * vertex;
          return std::vector{fixed_source(solid_within(surface))};
        }};
  }

}    // namespace

std::vector<Format> surface_formats()
{
  return {surface_format("stl", read_stl), surface_format("ply", read_ply),
          surface_format("obj", read_obj)};
}

}    // namespace peridem::mesh
