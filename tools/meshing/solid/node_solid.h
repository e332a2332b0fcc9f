// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"
#include "solid/solid.h"

namespace peridem::mesh {

/// The body that distinct nodes suggest: a ball around each, just large enough that the balls leave
/// no gap between neighbours. Its volume is the nodes' own.
std::shared_ptr<const Solid> solid_around(const Grain &grain);

}    // namespace peridem::mesh
