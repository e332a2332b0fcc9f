// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/layout.h"

namespace peridem::mesh {

/// Body `second`, moved by `image` container sizes, is near body `first`. They may be the same.
struct BodyPair {
  std::uint32_t first, second;
  std::array<int, 3> image;
};

/// Each pair of bodies whose balls of these radii meet, once, in the order of their places.
std::vector<BodyPair> meeting_bodies(const Layout &layout, const std::vector<double> &radii);

}    // namespace peridem::mesh
