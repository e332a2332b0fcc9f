// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/readers.h"

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  auto by_extension(const std::vector<std::string> &known)
  {
    return [known](const fs::path &, const std::string &extension) {
      return std::find(known.begin(), known.end(), extension) != known.end();
    };
  }

  template <Image (*read)(const fs::path &)>
  std::vector<Source> open_image(const fs::path &path, const SourceSettings &settings,
                                 std::ostream &notes)
  {
    return image_sources(read(path), path.string(), settings.scale, notes);
  }

  std::vector<Source> open_tiff(const fs::path &path, const SourceSettings &settings,
                                std::ostream &notes)
  {
    return image_sources(read_tiff({path}, notes), path.string(), settings.scale, notes);
  }

}    // namespace

std::vector<Format> volume_formats()
{
  return {{"lsdem", is_morphology, open_morphology},
          {"tiff", by_extension({".tif", ".tiff"}), open_tiff},
          {"vti", by_extension({".vti"}), open_image<read_vti>},
          {"mhd", by_extension({".mhd", ".mha"}), open_image<read_metaimage>},
          {"msh", by_extension({".msh"}), open_gmsh}};
}

}    // namespace peridem::mesh
