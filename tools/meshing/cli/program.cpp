// SPDX-License-Identifier: GPL-2.0-only
#include "cli/program.h"

#include "cli/commands.h"
#include "writers/writers.h"

#include <vtkObject.h>

#include <iomanip>
#include <ostream>

namespace peridem::mesh {
namespace {

  double rounded(double value, double steps)
  {
    return std::round(steps * value) / steps + 0.0;
  }

  void print_summary(std::ostream &out, const Outcome &outcome,
                     const std::vector<std::filesystem::path> &paths)
  {
    const Sample &sample = outcome.sample;
    const auto line = [&out](const char *label) -> std::ostream & {
      return out << "\n  " << std::left << std::setw(19) << label;
    };
    double source_volume = 0;
    for (const Grain &grain : sample.grains) source_volume += grain.source_volume;
    const Vec3 size = sample.container().size();

    out << "Wrote";
    for (std::size_t k = 0; k < paths.size(); ++k)
      out << (k == 0 ? " " : k + 1 < paths.size() ? ", " : " and ") << paths[k].string();
    line("grains") << sample.grains.size();
    line("nodes") << sample.node_count();
    line("cut bonds") << cut_count(sample);
    line("spacing") << sample.spacing;
    if (sample.dimension() == 2) line("thickness") << sample.thickness;
    line("volume") << sample.solid_volume();
    line("volume error") << rounded(100 * (sample.solid_volume() / source_volume - 1), 1000)
                         << " %";
    if (outcome.shrink < 1)
      line("shrunk by") << rounded(100 * (1 - outcome.shrink), 1000)
                        << " % in length, to part the grains";
    line("solid fraction") << rounded(sample.solid_volume() / sample.container_volume(), 1000);
    if (sample.walls == Walls::SOLID)
      line("void ratio") << rounded(sample.container_volume() / sample.solid_volume() - 1, 1000);
    line("container") << size[0] << " x " << size[1];
    if (sample.dimension() == 3) out << " x " << size[2];
    out << std::array{"", ", a cylinder", ", periodic", ", periodic across"}[int(sample.shape)];
    line("suggested horizon") << outcome.horizon << '\n';
  }

}    // namespace

int run_program(const std::vector<std::string> &arguments, std::ostream &out, std::ostream &errors,
                bool terminal)
{
  // Faults are reported in this program's words; VTK's name its own source files.
  vtkObject::GlobalWarningDisplayOff();
  try {
    const Options options = parse_options(arguments);
    if (options.command == Command::HELP) {
      out << usage();
      return 0;
    }
    const Console console{errors, terminal ? &errors : nullptr};
    const Outcome outcome = options.command == Command::GRAIN ? mesh_in_place(options, console)
        : options.command == Command::PACK                    ? mesh_and_pack(options, console)
                                                              : combine(options);
    print_summary(
        out, outcome,
        write_sample(outcome.sample, options.output, {options.preview, options.molecules}));
    if (options.molecules && cut_count(outcome.sample) > 0)
      errors << "note: a molecule file holds no cuts, so these grains will have bonds across their "
                "hollows\n";
    return 0;
  } catch (const std::bad_alloc &) {
    errors << "peridem-mesh: out of memory; ask for fewer nodes\n";
  } catch (const std::exception &error) {
    errors << "peridem-mesh: " << error.what() << '\n';
  }
  return 1;
}

}    // namespace peridem::mesh
