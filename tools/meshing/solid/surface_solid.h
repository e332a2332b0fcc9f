// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/repair.h"
#include "solid/solid.h"
#include "solid/surface.h"

#include <memory>

namespace peridem::mesh {

/// Of a repaired surface's area. A hemisphere would need a third.
constexpr double MAX_PATCHED_SHARE = 0.2;

/// The solid that a surface encloses, once its small faults are repaired; a shell within a shell
/// bounds a void. Throws, with the cause, if the surface encloses none. Threads may call it at once.
std::shared_ptr<const Solid> solid_within(const Surface &surface);
std::shared_ptr<const Solid> solid_within(const Surface &surface, Repairs &repairs);

/// Throws unless there are faces, whose vertices exist and have depth.
void require_extent(const Surface &surface);

/// Throws unless the points are finite, of a size that can be computed with, and not in one plane.
void require_depth(const std::vector<Vec3> &points, const std::string &flat_message);

}    // namespace peridem::mesh
