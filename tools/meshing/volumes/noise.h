// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "volumes/image.h"

namespace peridem::mesh {

/// Whether real values of both signs are a scan's grey levels with their noise, and no level set.
bool is_noisy_scan(const Grid &grid, const std::vector<float> &values, double negative_border);

}    // namespace peridem::mesh
