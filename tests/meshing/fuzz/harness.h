// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <string>

namespace peridem::mesh {

/// Gives the bytes to every parser, and builds a solid from each surface. Returns how many took
/// them. A refusal is fine; a std::logic_error reports a broken promise.
int try_parsers(const std::string &bytes);

}    // namespace peridem::mesh
