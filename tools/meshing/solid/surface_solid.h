// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/solid.h"
#include "solid/surface.h"

#include <memory>

namespace peridem::mesh {

/// The solid that a closed surface encloses; a shell within a shell bounds a void.
/// Throws, with the cause, if the surface encloses none.
std::shared_ptr<const Solid> solid_within(const Surface &surface);

}    // namespace peridem::mesh
