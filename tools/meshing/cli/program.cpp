// SPDX-License-Identifier: GPL-2.0-only
#include "cli/program.h"

#include "cli/commands.h"
#include "peridem_util_version.h"
#include "writers/writers.h"

#include <vtkObject.h>

#include <ostream>

namespace peridem::mesh {

int run_program(const std::vector<std::string> &arguments, std::ostream &out, std::ostream &errors,
                bool terminal)
{
  // Faults are reported in this program's words; VTK's name its own source files.
  vtkObject::GlobalWarningDisplayOff();
  try {
    const Options options = parse_options(arguments);
    if (options.command == Command::HELP || options.command == Command::VERSION) {
      out << (options.command == Command::HELP ? usage() : "PERIDEM " PERIDEM_VERSION "\n");
      return DONE;
    }
    const Console console{errors, terminal ? &errors : nullptr};
    const Outcome outcome = options.command == Command::GRAIN ? mesh_in_place(options, console)
        : options.command == Command::PACK                    ? mesh_and_pack(options, console)
                                                              : combine(options);
    const Extras extras{options.preview, options.molecules, options.summary};
    print_summary(out, outcome, write_outputs(outcome, options.output, extras));
    if (options.molecules && cut_count(outcome.sample) > 0)
      errors << "note: a molecule file holds no cuts, so these grains will have bonds across their "
                "hollows\n";
    return DONE;
  } catch (const std::bad_alloc &) {
    errors << "peridem-mesh: out of memory; ask for fewer nodes\n";
  } catch (const TooDense &error) {
    errors << "peridem-mesh: " << error.what() << '\n';
    return TOO_DENSE;
  } catch (const std::exception &error) {
    errors << "peridem-mesh: " << error.what() << '\n';
  }
  return FAILED;
}

}    // namespace peridem::mesh
