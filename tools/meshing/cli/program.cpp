// SPDX-License-Identifier: GPL-2.0-only
#include "cli/program.h"

#include "cli/options.h"
#include "nodes/meshing.h"
#include "packing/packing.h"
#include "sources/source.h"
#include "writers/lammps.h"

#include <vtkObject.h>

#include <sstream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr double HORIZON = 3.015;    // in spacings: just past three, so rounding drops no bond

  std::vector<Source> open_all(const Options &options, std::ostream &notes)
  {
    std::vector<Source> sources;
    for (const std::string &name : options.sources)
      for (Source &source : open_sources(name, {options.scale, "", "", ""}, notes))
        sources.push_back(std::move(source));
    if (options.command == Command::GRAIN && sources.size() > 1)
      throw std::runtime_error(options.sources[0] + ": the folder holds " +
                               std::to_string(sources.size()) + " grains; name one, or use pack");
    return sources;
  }

  double choose_spacing(const Options &options, const std::vector<Source> &sources)
  {
    double volume = 0;
    for (std::size_t n = 0; n < options.count; ++n) volume += sources[n % sources.size()].volume;
    const double spacing = options.nodes ? std::cbrt(volume / options.count / options.nodes)
                                         : options.spacing;

    const double nodes = volume / std::pow(spacing, 3);
    if (nodes > MAX_NODES) {
      std::ostringstream message;
      message.precision(3);
      message << "a volume of " << volume << " at spacing " << spacing << " needs about " << nodes
              << " nodes, over the limit of " << MAX_NODES << "; check "
              << (options.nodes ? "--nodes and --count" : "the units of --spacing and --scale");
      throw std::runtime_error(message.str());
    }
    return spacing;
  }

  Sample mesh_grains(const Options &options, const std::vector<Source> &sources)
  {
    Sample sample{{}, choose_spacing(options, sources)};
    std::vector<std::shared_ptr<const Solid>> last_drawn(sources.size());
    for (std::size_t n = 0; n < options.count; ++n) {
      const std::size_t turn = n % sources.size();
      Random random(options.seed, Random::SHAPE, n);
      const auto solid = sources[turn].draw(random);
      sample.grains.push_back(
          solid == last_drawn[turn]
              ? sample.grains[n - sources.size()]
              : mesh_solid(*solid, {Method::LATTICE, sample.spacing, HORIZON * sample.spacing, 0}));
      last_drawn[turn] = solid;
    }
    return sample;
  }

  void print_summary(std::ostream &out, const Sample &sample,
                     const std::filesystem::path &data_path)
  {
    const Box container = sample.container();
    const Vec3 size = container.size();
    out << "Wrote " << data_path.string() << " and " << script_path(data_path).string()
        << "\n  grains             " << sample.grains.size() << "\n  nodes              "
        << sample.node_count() << "\n  spacing            " << sample.spacing
        << "\n  volume             " << sample.solid_volume() << "\n  solid fraction     "
        << std::round(1000 * sample.solid_volume() / container.volume()) / 1000
        << "\n  container          " << size[0] << " x " << size[1] << " x " << size[2]
        << "\n  suggested horizon  " << HORIZON * sample.spacing << '\n';
  }

}    // namespace

int run_program(const std::vector<std::string> &arguments, std::ostream &out, std::ostream &errors)
{
  // Faults are reported in this program's words; VTK's name its own source files.
  vtkObject::GlobalWarningDisplayOff();
  try {
    const Options options = parse_options(arguments);
    if (options.command == Command::HELP) {
      out << USAGE;
      return 0;
    }
    Sample sample = mesh_grains(options, open_all(options, errors));
    if (options.command == Command::PACK) {
      Random random(options.seed, Random::PACKING);
      const auto pack = options.packing == Packing::GRID ? pack_on_grid : pack_by_deposition;
      pack(sample, options.rotate, random);
    }
    write_lammps_files(sample, options.density, options.output);
    print_summary(out, sample, options.output);
    return 0;
  } catch (const std::bad_alloc &) {
    errors << "peridem-mesh: out of memory; ask for fewer nodes\n";
  } catch (const std::exception &error) {
    errors << "peridem-mesh: " << error.what() << '\n';
  }
  return 1;
}

}    // namespace peridem::mesh
