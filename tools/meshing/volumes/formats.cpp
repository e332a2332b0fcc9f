// SPDX-License-Identifier: GPL-2.0-only
#include "sources/bodies.h"
#include "sources/text.h"
#include "volumes/readers.h"
#include "volumes/vtk_file.h"

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  template <Image (*read)(const fs::path &)>
  std::vector<Source> open_image(const fs::path &path, const SourceSettings &settings,
                                 std::ostream &notes)
  {
    return image_sources(read(path), path.string(), settings, notes);
  }

  template <ElementMesh (*read)(const fs::path &)>
  std::vector<Source> open_elements(const fs::path &path, const SourceSettings &settings,
                                    std::ostream &notes)
  {
    return element_sources(read(path), path.string(), settings, notes);
  }

  Image read_stack(const fs::path &path)
  {
    return read_tiff({path});
  }

  Image read_npy(const fs::path &path)
  {
    return parse_npy(read_bytes(path));
  }

  ElementMesh read_msh(const fs::path &path)
  {
    return parse_msh(read_bytes(path));
  }

  std::vector<Source> open_raw(const fs::path &path, const SourceSettings &settings,
                               std::ostream &notes)
  {
    return image_sources(read_raw(path, settings.raw), path.string(), settings, notes);
  }

  std::vector<Source> open_dump(const fs::path &path, const SourceSettings &settings,
                                std::ostream &notes)
  {
    return fragment_sources(parse_dump(read_bytes(path)), path.string(), settings.scale, notes);
  }

}    // namespace

std::vector<Source> open_vtk(const fs::path &path, const SourceSettings &settings,
                             std::ostream &notes)
{
  VtkContents contents = parse_vtk(read_bytes(path));
  if (auto *image = std::get_if<Image>(&contents))
    return image_sources(std::move(*image), path.string(), settings, notes);
  if (auto *mesh = std::get_if<ElementMesh>(&contents))
    return element_sources(std::move(*mesh), path.string(), settings, notes);
  if (auto *frame = std::get_if<Frame>(&contents))
    return fragment_sources(*frame, path.string(), settings.scale, notes);
  auto &surface = std::get<Surface>(contents);
  magnify(surface.vertices, settings.scale);
  return surface_or_cloud_sources(surface, path.string(), settings.split, notes).sources;
}

std::vector<Format> volume_formats()
{
  return {{"lsdem", is_morphology, open_morphology},
          {"tiff", by_extension({".tif", ".tiff"}), open_image<read_stack>},
          {"vti", by_extension({".vti"}), open_vtk},
          {"mhd", by_extension({".mhd", ".mha"}), open_image<read_metaimage>},
          {"msh", by_extension({".msh"}), open_elements<read_msh>}};
}

std::vector<Format> companion_formats()
{
  return {{"nrrd", by_extension({".nrrd", ".nhdr"}), open_image<read_nrrd>, true},
          {"npy", by_extension({".npy"}), open_image<read_npy>, true},
          {"vtk", by_extension({".vtk", ".vtu"}), open_vtk, true},
          {"inp", by_extension({".inp"}), open_elements<read_inp>, true},
          {"dump", by_extension({".dump", ".lammpstrj"}), open_dump, true},
          {"raw", by_extension({}), open_raw, true}};
}

}    // namespace peridem::mesh
