// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/portion.h"

#include <iosfwd>

namespace peridem::mesh {

/// A PNG picture of nine slices through solids that do not overlap, each solid in a colour of its own.
/// The rows are normal to z, y and x, and the columns are at a quarter, a half and three quarters.
void write_slices(std::ostream &out, const Solids &grains);

}    // namespace peridem::mesh
