// SPDX-License-Identifier: GPL-2.0-only
#include "writers/writers.h"

#include "writers/slices.h"
#include "writers/staged_file.h"

#include <list>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  /// The path, with the bytes of its name that a script cannot hold spelled as %XX.
  fs::path nameable(const fs::path &path)
  {
    if (fits_in_script(path.filename())) return path;
    std::string name;
    for (const unsigned char byte : path.filename().string()) {
      const char *const hex = "0123456789ABCDEF";
      const bool plain = byte >= ' ' && byte <= '~' && byte != '"' && byte != '%';
      name += plain ? std::string(1, byte) : std::string{'%', hex[byte / 16], hex[byte % 16]};
    }
    return path.parent_path() / name;
  }

}    // namespace

std::vector<fs::path> write_outputs(const Outcome &outcome, const fs::path &data_path,
                                    const Extras &extras)
{
  const Sample &sample = outcome.sample;
  std::list<StagedFile> files;
  std::vector<fs::path> paths;
  const auto stage = [&](fs::path path, const std::string &extension, const auto &write) {
    paths.push_back(path.replace_extension(extension));
    write(files.emplace_back(path).stream(), sample);
    files.back().close();
  };

  const fs::path alias = nameable(data_path);
  stage(data_path, ".data", write_data);
  stage(data_path, ".lmp", [&alias](std::ostream &out, const Sample &same) {
    write_script(out, same, alias);
  });
  if (cut_count(sample) > 0) stage(data_path, ".cuts", write_cuts);
  if (extras.preview) stage(data_path, ".vtu", write_preview);
  for (std::size_t g = 0; extras.molecules && g < sample.grains.size(); ++g)
    stage(data_path, '.' + std::to_string(g + 1) + ".mol",
          [g](std::ostream &out, const Sample &same) {
            write_molecule(out, same.grains[g]);
          });

  // Links under a name that LAMMPS can spell.
  for (std::size_t k = 0, count = paths.size(); k < count && alias != data_path; ++k) {
    if (paths[k].extension() == ".vtu") continue;
    paths.push_back(nameable(paths[k]));
    files.emplace_back(paths.back()).make_link(paths[k].filename());
  }
  if (!outcome.parts.empty())
    stage(data_path, ".slices.png", [&outcome](std::ostream &out, const Sample &) {
      write_slices(out, outcome.parts);
    });
  if (!extras.summary.empty())
    stage(extras.summary, ".json", [&outcome](std::ostream &out, const Sample &) {
      write_summary(out, outcome);
    });
  for (StagedFile &file : files) file.commit();
  return paths;
}

}    // namespace peridem::mesh
