// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/solid.h"
#include "volumes/image.h"

namespace peridem::mesh {

/// The voxels from `begin` to before `end` in row j of slice k.
struct Run {
  int begin, end, j, k;
};

/// A set of voxels, kept as runs, so that its memory goes with its surface.
class VoxelSolid : public Solid {
 public:
  /// The runs are in the order of k, j and i, and do not abut. There may be none.
  VoxelSolid(const Grid &voxels, const std::vector<Run> &runs);

  double volume() const override { return count * grid.cell_volume(); }
  Box bounds() const override { return box; }
  bool contains(const Vec3 &point) const override;
  bool holds_segment(const Vec3 &from, const Vec3 &to) const override;
  double clearance(const Vec3 &point, double enough) const override;

 private:
  using Span = std::array<int, 2>;
  struct Slice {
    int first_row = 0;
    std::vector<std::uint32_t> starts;    ///< in `spans`, for each row and one past the last
  };

  Grid grid;
  Box box;
  double count = 0;
  int first_slice = 0;
  std::vector<Slice> slices;
  std::vector<Span> spans;

  /// In these coordinates voxel i reaches from i to i + 1.
  Vec3 in_voxels(const Vec3 &point) const;
  /// The row's run that holds x, or null.
  const Span *span_at(double x, int j, int k) const;
};

}    // namespace peridem::mesh
