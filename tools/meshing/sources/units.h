// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "volumes/image.h"

#include <optional>
#include <string_view>

namespace peridem::mesh {

/// The length in metres of a unit such as "mm", "micron" or "\u00B5m", in any usual encoding.
std::optional<double> metres_in(std::string_view unit);

/// Converts the steps along y and z to the unit of x, which becomes the image's. An empty unit is
/// that of x. Throws if the units differ and one is unknown.
void unify_units(const std::array<std::string, 3> &units, Image &image);

}    // namespace peridem::mesh
