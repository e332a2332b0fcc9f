// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sources/source.h"

namespace peridem::mesh {

/// The shape that a name such as "shell:1e-3,7e-4" stands for, with its lengths times `scale`.
Source built_in_source(const std::string &name, double scale);

/// A line for each shape, for the help text.
std::string built_in_shapes();

}    // namespace peridem::mesh
