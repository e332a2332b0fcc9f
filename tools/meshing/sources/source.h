// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"
#include "random.h"
#include "solid/solid.h"
#include "volumes/raw_voxels.h"

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace peridem::mesh {

/// A supply of grains, all of one volume, in scaled lengths.
struct Source {
  std::string name;
  double volume = 0;    ///< an area in 2D
  int dimension = 3;

  /// Gives the same object each time, unless the shape is drawn at random. Threads may call it at
  /// once.
  std::function<std::shared_ptr<const Solid>(Random &)> draw;

  /// The file's own nodes and volumes, without cuts, if it has any. They lie in the drawn solid.
  std::shared_ptr<const Grain> own_nodes;
  /// A list of nodes has no shape but the one they suggest, so it cannot be meshed again.
  bool only_own_nodes = false;

  /// In a scanned assembly, point x of the solid stood at rotation(x) + shift.
  Rotation rotation;
  Vec3 shift;
  /// The grains of one labelled volume or split file, which can be meshed on one lattice.
  bool on_common_grid = false;
  bool from_image = false;
  /// An LS-DEM grain, which is centred on the origin until a positions file places it.
  bool needs_position = false;
};

Source fixed_source(const std::shared_ptr<const Solid> &solid);
/// One that keeps these nodes, and has the shape that they suggest.
Source node_source(Grain grain);

/// What an image holds where there is no grain, if the user says so.
struct Background {
  std::optional<double> value;    ///< among labels
  int sign = 0;                   ///< of a level set
};

/// If bodies are to be parted: the widest neck that parts two, over the smaller one's width.
using Split = std::optional<double>;
constexpr double USUAL_NECK = 0.85;

struct SourceSettings {
  double scale = 1;
  std::string format;    ///< a Format's name; empty to go by the file
  Split split;
  /// A folder is a library of shapes, so a file that cannot be read is only named.
  bool skip_faulty = false;

  Vec3 voxel;    ///< in place of an image's own; zeros if it was not given
  Background background;
  RawLayout raw;

  /// Where the grains of LS-DEM morphology files stood.
  std::filesystem::path positions, rotations;
};

/// One kind of input file.
struct Format {
  std::string name;
  /// By the extension, which is in lower case, and by the content where formats share one.
  std::function<bool(const std::filesystem::path &, const std::string &extension)> recognises;
  /// One source for each grain. Throws with the cause, and the line where there is one.
  std::function<std::vector<Source>(const std::filesystem::path &, const SourceSettings &,
                                    std::ostream &notes)>
      open;
  /// Such files often lie beside an assembly's own, as pictures, arrays or decks.
  bool companion = false;
};

/// A test for Format::recognises.
inline auto by_extension(const std::vector<std::string> &known)
{
  return [known](const std::filesystem::path &, const std::string &extension) {
    return std::find(known.begin(), known.end(), extension) != known.end();
  };
}

/// Level sets, labelled volumes and finite-element meshes. They are tried first.
std::vector<Format> volume_formats();
/// Surfaces, harmonics, point clouds and node lists. Of files with one stem, the earliest counts.
std::vector<Format> surface_formats();
/// More volumes and meshes, which are tried last.
std::vector<Format> companion_formats();

/// The sources that a file, a folder or a built-in shape stands for. A folder's files are taken in
/// natural order (2 before 10). Errors begin with the name at fault; files passed over in a folder
/// are listed in `notes`. Positions and rotations are not applied.
std::vector<Source> open_sources(const std::string &name, const SourceSettings &settings,
                                 std::ostream &notes);

}    // namespace peridem::mesh
