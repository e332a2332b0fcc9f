// SPDX-License-Identifier: GPL-2.0-only
#include "sources/source.h"

#include "solid/sphere.h"
#include "solid/surface_solid.h"
#include "sources/readers.h"
#include "sources/sand.h"
#include "sources/text.h"

#include <map>
#include <set>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;
  using Reader = Surface (*)(const fs::path &);

  Reader reader_for(const fs::path &path)
  {
    static const std::map<std::string, Reader> readers = {
        {".obj", read_obj}, {".ply", read_ply}, {".stl", read_stl}};
    const auto found = readers.find(lower_case(path.extension().string()));
    return found == readers.end() ? nullptr : found->second;
  }

  Source fixed_source(const std::shared_ptr<const Solid> &solid)
  {
    return {solid->volume(), [solid](Random &) {
              return solid;
            }};
  }

  Source file_source(const fs::path &path, double scale)
  {
    const Reader read = reader_for(path);
    if (!read) throw std::runtime_error("not an STL, OBJ or PLY file");
    Surface surface = read(path);
    for (Vec3 &vertex : surface.vertices) vertex = scale * vertex;
    return fixed_source(solid_within(surface));
  }

  Source shape_source(const std::string &name, double scale)
  {
    const std::string shape = name.substr(0, name.find(':'));
    if (shape != "sphere" && shape != "sand")
      throw std::runtime_error("no such file, folder or built-in shape (sphere:R, sand:R)");
    const double radius =
        scale * parse_number(name.substr(std::min(shape.size() + 1, name.size()))).value_or(0);
    if (radius <= 0) throw std::runtime_error("needs a positive radius, as in " + shape + ":1e-3");

    if (shape == "sphere") return fixed_source(std::make_shared<Sphere>(radius));
    return {sphere_volume(radius), [radius](Random &random) {
              return solid_within(sand_surface(radius, random));
            }};
  }

  Source single_source(const std::string &name, double scale)
  {
    try {
      Source source = fs::exists(name) ? file_source(name, scale) : shape_source(name, scale);
      if (!std::isnormal(source.volume)) throw std::runtime_error("its size is out of range");
      return source;
    } catch (const std::runtime_error &error) {
      throw std::runtime_error(name + ": " + error.what());
    }
  }

}    // namespace

std::vector<Source> open_sources(const std::string &name, double scale, std::ostream &notes)
{
  if (!fs::is_directory(name)) return {single_source(name, scale)};

  const std::set<fs::path> sorted(fs::directory_iterator(name), fs::directory_iterator{});
  std::set<fs::path> stems;
  std::vector<Source> sources;
  for (const fs::path &path : sorted) {
    // Such as the "._grain.stl" that macOS leaves beside each file.
    if (path.filename().string()[0] == '.') continue;
    if (fs::is_directory(path) || !reader_for(path))
      notes << "note: skipped " << path.string() << ": not an STL, OBJ or PLY file\n";
    else if (!stems.insert(path.stem()).second)
      notes << "note: skipped " << path.string() << ": same name as an earlier file\n";
    else
      sources.push_back(single_source(path.string(), scale));
  }
  if (sources.empty())
    throw std::runtime_error(name + ": the folder holds no STL, OBJ or PLY file");
  return sources;
}

}    // namespace peridem::mesh
