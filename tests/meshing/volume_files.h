// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "mesh_test.h"

#include "assembly/assembly.h"
#include "volumes/image.h"

#include <sstream>

namespace peridem::mesh {

/// Opens and meshes sources in a folder of its own, without the command line.
class VolumeTest : public MeshTest {
 protected:
  std::vector<Source> open(const std::string &name);
  /// Places the grains and meshes them on a lattice, or on their own nodes.
  Assembly assemble(const std::string &name, double spacing, bool own_nodes = false);
  bool noted(const std::string &words) const
  {
    return notes.str().find(words) != std::string::npos;
  }
  /// Expects an error with these words from assemble(), and nothing on the terminal.
  void expect_unreadable(const std::string &name, const std::string &words);

  SourceSettings settings;
  std::ostringstream notes;
};

void expect_error(const std::function<void()> &action, const std::string &words);
void expect_near(const Vec3 &found, const Vec3 &expected, double tolerance);
std::shared_ptr<const Solid> solid_of(const Source &source);
/// Between nodes of different grains, over all pairs.
double least_distance(const std::vector<Grain> &grains);

/// A value at each (i, j, k).
struct Field {
  std::array<int, 3> size;
  std::function<double(const Vec3 &)> value;

  std::vector<double> values() const;
  std::string bytes(VoxelType type, bool big_endian = false) const;
};

/// Writes NAME.mhd, with `keys` among its lines, and NAME.raw.
void save_mhd(const std::string &name, const Field &field, VoxelType type,
              const std::string &keys = "");
/// One grain's eight records.
std::string as_morphology(const Field &level_set, const Vec3 &centre, double volume);

}    // namespace peridem::mesh
