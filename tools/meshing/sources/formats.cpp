// SPDX-License-Identifier: GPL-2.0-only
#include "solid/surface_solid.h"
#include "sources/bodies.h"
#include "sources/point_list.h"
#include "sources/readers.h"
#include "sources/sniff.h"
#include "sources/source.h"
#include "sources/text.h"
#include "volumes/readers.h"
#include "volumes/vtk_file.h"

#include <ostream>

namespace peridem::mesh {
namespace {

  using Path = std::filesystem::path;
  using Parser = Surface (*)(const std::string &);

  struct SurfaceType {
    std::string_view name;
    Parser parse;
  };

  constexpr SurfaceType SURFACE_TYPES[] = {
      {"stl", parse_stl}, {"ply", parse_ply}, {"obj", parse_obj}, {"off", parse_off}};

  /// Text that stops in mid-line may have lost faces, which would pass for a hole.
  void note_unended_text(const std::string &bytes, const Path &path, std::ostream &notes)
  {
    const std::string text = decoded(bytes);
    if (text.find('\0') == std::string::npos && text.back() != '\n' && text.back() != '\r')
      notes << "note: " << path.string()
            << " has holes and no last line break; check that it is not truncated\n";
  }

  std::vector<Source> list_sources(PointList list, const SourceSettings &settings, const Path &path,
                                   std::ostream &notes)
  {
    const double scale = settings.scale;
    magnify(list.points, scale);
    if (list.volumes.empty())
      return cloud_sources(list.points, path.string(), settings.split, notes);
    if (!list.volumes_name.empty())
      notes << "note: " << path.string() << ": took the column "
            << quoted_excerpt(list.volumes_name) << " for the nodes' volumes\n";
    if (settings.split)
      notes << "note: " << path.string() << " is a list of nodes, which --split leaves whole\n";
    if (!list.volumes_fit)
      notes << "note: " << path.string()
            << ": the volumes do not fit the distances between the nodes; check their unit\n";
    require_depth(list.points, "the nodes are flat");
    Grain grain;
    grain.nodes = std::move(list.points);
    for (const double volume : list.volumes) grain.volumes.push_back(std::pow(scale, 3) * volume);
    grain.source_volume = grain.volume();
    if (!std::isnormal(grain.source_volume)) throw std::runtime_error("its size is out of range");
    return {node_source(std::move(grain))};
  }

  std::vector<Source> open_surface(Parser parse, const SourceSettings &settings, const Path &path,
                                   std::ostream &notes)
  {
    const std::string bytes = read_bytes(path);
    Surface surface = parse(bytes);
    magnify(surface.vertices, settings.scale);
    // An OBJ file that is cut short has no faces either, so only --format makes it a cloud.
    const auto sources_of = parse == parse_obj ? surface_sources : surface_or_cloud_sources;
    SurfaceSources found = sources_of(surface, path.string(), settings.split, notes);
    // An STL file marks its end, so its reader has noticed if it is truncated.
    if (found.had_holes && parse != parse_stl) note_unended_text(bytes, path, notes);
    return std::move(found.sources);
  }

  Format surface_format(const std::string &name, Parser parse)
  {
    return {name, by_extension({"." + name}),
            [parse](const Path &path, const SourceSettings &settings, std::ostream &notes) {
              return open_surface(parse, settings, path, notes);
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
    if (kind == PointKind::CLOUD && (extension == ".vtp" || extension == ".vtk"))
      if (VtkContents contents = parse_vtk(bytes); auto *surface = std::get_if<Surface>(&contents))
        return {std::move(surface->vertices), {}};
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
              return list_sources(read_points(path, kind), settings, path, notes);
            }};
  }

}    // namespace

std::vector<Format> surface_formats()
{
  std::vector<Format> formats;
  for (const auto &[name, parse] : SURFACE_TYPES)
    formats.push_back(surface_format(std::string(name), parse));
  formats.insert(formats.end(),
                 {{"vtp", by_extension({".vtp"}), open_vtk},
                  harmonics_format(),
                  point_format("points", PointKind::UNKNOWN),
                  point_format("cloud", PointKind::CLOUD),
                  point_format("nodes", PointKind::NODES)});
  return formats;
}

}    // namespace peridem::mesh
