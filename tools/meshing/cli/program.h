// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace peridem::mesh {

/// Runs peridem-mesh with the arguments after its name, and returns the exit status. If `errors`
/// is a terminal, progress is shown there.
int run_program(const std::vector<std::string> &arguments, std::ostream &out, std::ostream &errors,
                bool terminal = false);

}    // namespace peridem::mesh
