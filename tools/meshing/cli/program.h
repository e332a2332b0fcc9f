// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace peridem::mesh {

/// The manual promises these numbers. 2 is left out, as shells use it for a mistyped command.
enum ExitStatus { DONE = 0, FAILED = 1, TOO_DENSE = 3 };

/// Runs peridem-mesh with the arguments after its name, and returns the exit status. If `errors`
/// is a terminal, progress is shown there.
int run_program(const std::vector<std::string> &arguments, std::ostream &out, std::ostream &errors,
                bool terminal = false);

}    // namespace peridem::mesh
