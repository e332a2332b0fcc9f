// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

namespace peridem::mesh {

/// Points origin + (i, j, k) * step.
struct Grid {
  std::array<int, 3> size{};
  Vec3 origin;
  Vec3 step{1, 1, 1};

  /// Throws if a side is empty or one point thick, or if there are too many points.
  void resize(double nx, double ny, double nz);
  std::size_t count() const { return std::size_t(size[0]) * size[1] * size[2]; }
  std::size_t index(int i, int j, int k) const
  {
    return (std::size_t(k) * size[1] + j) * size[0] + i;
  }
  Vec3 point(const Vec3 &ijk) const
  {
    return origin + Vec3(ijk[0] * step[0], ijk[1] * step[1], ijk[2] * step[2]);
  }
  Vec3 indices(const Vec3 &p) const
  {
    return {(p[0] - origin[0]) / step[0], (p[1] - origin[1]) / step[1],
            (p[2] - origin[2]) / step[2]};
  }
  double cell_volume() const { return step[0] * step[1] * step[2]; }

  /// Calls visit(i, j, k) for the outermost points, row by row. Each row begins with i = 0.
  template <class Visit> void for_each_on_border(Visit visit) const
  {
    const auto [nx, ny, nz] = size;
    for (int k = 0; k < nz; ++k)
      for (int j = 0; j < ny; ++j) {
        const bool whole_row = j == 0 || k == 0 || j == ny - 1 || k == nz - 1;
        for (int i = 0; i < nx; i += whole_row ? 1 : nx - 1) visit(i, j, k);
      }
  }
};

struct VoxelType {
  enum Kind { UNSIGNED, SIGNED, REAL } kind = UNSIGNED;
  int bytes = 1;    ///< 1, 2, 4 or 8; a real has 4 or 8
};

/// How much of the voxel's size a file gives.
enum class Sizing { NONE, NO_DEPTH, GIVEN };

/// A value for each voxel; the grid's points are their centres.
struct Image {
  Grid grid;
  /// The directions of i, j and k.
  std::array<Vec3, 3> axes{Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1)};
  VoxelType type;
  std::string data;    ///< i fastest, in this machine's byte order
  Sizing sizing = Sizing::NONE;
  std::string unit;     ///< of the steps; empty if the file names none
  std::string doubt;    ///< what the user should be warned of, if anything

  /// Where the file shows 0 as white, the void may be stored as 0 or as black.
  struct Reversed {
    double black;
    bool likely_void;    ///< by the habits of the program that wrote it
  };
  std::optional<Reversed> reversed;

  void read_row(int j, int k, std::vector<double> &values) const;

  /// The share of the outermost voxels whose values pass the test.
  double share_of_border(const std::function<bool(double)> &test) const;

  /// Makes the axes x, y and z and the steps positive, and returns the rotation about the
  /// coordinates' origin that puts the image back. Throws if the axes are skewed.
  Rotation straighten();
};

// Each throws with the cause. VTK's own TIFF and MetaImage readers pad a truncated file, so these
// use libtiff and zlib directly.

/// One file of many pages, or one file for each slice.
Image read_tiff(const std::vector<std::filesystem::path> &files);
bool is_tiff_slice(const std::filesystem::path &path);
Image read_metaimage(const std::filesystem::path &path);
Image read_nrrd(const std::filesystem::path &path);
/// NumPy's a[k, j, i] is voxel (i, j, k).
Image parse_npy(std::string bytes);

}    // namespace peridem::mesh
