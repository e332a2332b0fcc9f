// SPDX-License-Identifier: GPL-2.0-only
#include "solid/cloud_solid.h"
#include "solid/node_solid.h"
#include "solid/surface_solid.h"
#include "sources/point_list.h"
#include "sources/readers.h"
#include "sources/sniff.h"
#include "sources/source.h"
#include "sources/text.h"

#include <ostream>

namespace peridem::mesh {
namespace {

  using Path = std::filesystem::path;
  using Parser = Surface (*)(const std::string &);

  struct SurfaceType {
    std::string_view name;
    Parser parse;
  };

  constexpr SurfaceType SURFACE_TYPES[] = {{"stl", parse_stl},
                                           {"ply", parse_ply},
                                           {"obj", parse_obj},
                                           {"off", parse_off},
                                           {"vtp", parse_vtp}};

  void magnify(std::vector<Vec3> &points, double scale)
  {
    for (Vec3 &point : points) point = scale * point;
  }

  Source cloud_source(std::vector<Vec3> points, const Path &path, std::ostream &notes)
  {
    const Reconstruction result = solid_from_cloud(std::move(points));
    if (result.patched_share > USUAL_PATCHED_SHARE)
      notes << "note: " << path.string() << ": closed gaps between the points that make up "
            << as_percentage(result.patched_share) << " of the area\n";
    return fixed_source(result.solid);
  }

  /// Text that stops in mid-line may have lost faces, which would pass for a hole.
  void require_whole_text(const std::string &bytes)
  {
    const std::string text = decoded(bytes);
    if (text.find('\0') != std::string::npos || text.back() == '\n' || text.back() == '\r') return;
    TextReader reader(text);
    while (!reader.remainder().empty()) reader.next_line();
    reader.fail("the surface has holes and the text stops in mid-line, so it seems truncated; if "
                "it is whole, end it with a line break");
  }

  Source list_source(PointList list, double scale, const Path &path, std::ostream &notes)
  {
    magnify(list.points, scale);
    if (list.volumes.empty()) return cloud_source(std::move(list.points), path, notes);
    if (!list.volumes_fit)
      notes << "note: " << path.string()
            << ": the volumes do not fit the distances between the nodes; check their unit\n";
    require_depth(list.points, "the nodes are flat");
    auto grain = std::make_shared<Grain>();
    grain->nodes = std::move(list.points);
    for (const double volume : list.volumes) grain->volumes.push_back(std::pow(scale, 3) * volume);
    grain->source_volume = grain->volume();
    if (!std::isnormal(grain->source_volume)) throw std::runtime_error("its size is out of range");
    Source source = fixed_source(solid_around(*grain));
    source.own_nodes = grain;
    source.only_own_nodes = true;
    return source;
  }

  Source surface_source(Parser parse, double scale, const Path &path, std::ostream &notes)
  {
    const std::string bytes = read_bytes(path);
    Surface surface = parse(bytes);
    // An OBJ file that is cut short has no faces either, so only --format makes it a cloud.
    if (surface.faces.empty() && !surface.vertices.empty() && parse != parse_obj)
      return list_source({std::move(surface.vertices), {}}, scale, path, notes);

    magnify(surface.vertices, scale);
    Repairs repairs;
    Source source = fixed_source(solid_within(surface, repairs));
    // The other formats mark their end.
    if (repairs.holes && parse != parse_stl && parse != parse_vtp) require_whole_text(bytes);
    if (const std::string done = repairs.description(); !done.empty())
      notes << "note: " << path.string() << ": repaired the surface: " << done << '\n';
    return source;
  }

  Format surface_format(const std::string &name, Parser parse)
  {
    return {name,
            [name](const Path &, const std::string &extension) {
              return extension == "." + name;
            },
            [parse](const Path &path, const SourceSettings &settings, std::ostream &notes) {
              return std::vector{surface_source(parse, settings.scale, path, notes)};
            }};
  }

  bool holds_table(const Path &path, const std::string &extension, TableKind kind)
  {
    for (const char *known : {".txt", ".csv", ".tsv", ".dat", ".asc", ".anm"})
      if (extension == known) return sniff_table(path) == kind;
    return false;
  }

  Format harmonics_format()
  {
    Format format = surface_format("harmonics", parse_harmonics);
    format.recognises = [](const Path &path, const std::string &extension) {
      return holds_table(path, extension, TableKind::HARMONICS);
    };
    return format;
  }

  PointList read_points(const Path &path, PointKind kind)
  {
    const std::string bytes = read_bytes(path), extension = lower_case(path.extension().string());
    for (const auto &[name, parse] : SURFACE_TYPES)
      if (kind == PointKind::CLOUD && extension == "." + std::string(name))
        return {parse(bytes).vertices, {}};
    return parse_point_list(bytes, kind);
  }

  /// Only the format of unknown kind goes by the file; the others are for --format.
  Format point_format(const std::string &name, PointKind kind)
  {
    return {name,
            [kind](const Path &path, const std::string &extension) {
              return kind == PointKind::UNKNOWN &&
                  (extension == ".xyz" || extension == ".pts" ||
                   holds_table(path, extension, TableKind::POINTS));
            },
            [kind](const Path &path, const SourceSettings &settings, std::ostream &notes) {
              return std::vector{list_source(read_points(path, kind), settings.scale, path, notes)};
            }};
  }

}    // namespace

std::vector<Format> surface_formats()
{
  std::vector<Format> formats;
  for (const auto &[name, parse] : SURFACE_TYPES)
    formats.push_back(surface_format(std::string(name), parse));
  formats.insert(formats.end(),
                 {harmonics_format(), point_format("points", PointKind::UNKNOWN),
                  point_format("cloud", PointKind::CLOUD),
                  point_format("nodes", PointKind::NODES)});
  return formats;
}

}    // namespace peridem::mesh
