// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "volume_files.h"

namespace peridem::mesh {

constexpr VoxelType BYTE{VoxelType::UNSIGNED, 1}, SHORT{VoxelType::UNSIGNED, 2};

inline bool within(const Vec3 &p, const Vec3 &lo, const Vec3 &hi)
{
  for (int d = 0; d < 3; ++d)
    if (p[d] < lo[d] || p[d] > hi[d]) return false;
  return true;
}

/// Two blocks that touch, with no symmetry that would hide a flip.
inline Field blocks(double second_label = 200)
{
  return {{20, 18, 12}, [second_label](const Vec3 &p) {
            return within(p, {1, 0, 2}, {6, 4, 5})  ? 3
                : within(p, {7, 2, 1}, {18, 16, 7}) ? second_label
                                                    : 0;
          }};
}

class Labels : public VolumeTest {
 protected:
  void expect_blocks(const std::string &name, const Vec3 &origin = {}, const Vec3 &step = {1, 1, 1})
  {
    const Grid grid{{}, settings.scale * origin, settings.scale * step};
    const std::vector<Source> sources = open(name);
    ASSERT_EQ(sources.size(), 2U);
    EXPECT_NEAR(sources[0].volume / grid.cell_volume(), 6 * 5 * 4, 1e-9);
    EXPECT_NEAR(sources[1].volume / grid.cell_volume(), 12 * 15 * 7, 1e-9);
    expect_near(solid_of(sources[0])->bounds().lo, grid.point({0.5, -0.5, 1.5}), 1e-12);
    expect_near(solid_of(sources[1])->bounds().hi, grid.point({18.5, 16.5, 7.5}), 1e-12);
  }
};

}    // namespace peridem::mesh
