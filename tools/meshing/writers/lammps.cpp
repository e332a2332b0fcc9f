// SPDX-License-Identifier: GPL-2.0-only
#include "writers/lammps.h"

#include "writers/staged_file.h"

#include <charconv>
#include <stdexcept>
#include <string>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  constexpr char AXES[] = "xyz";
  constexpr double SKIN = 0.4;    // in spacings

  // The shortest text that reads back as the same double.
  std::string exact(double value)
  {
    char text[32];
    return {text, std::to_chars(text, text + sizeof text, value).ptr};
  }

  Box simulation_box(const Sample &sample)
  {
    // A lone grain is usually crushed between two walls only, and spreads sideways.
    const double share = sample.grains.size() == 1 ? 0.5 : 0.1;
    const Box container = sample.container();
    return container.grown(std::max(2 * sample.gap(), share * container.longest_side()));
  }

  void write_data(std::ostream &out, const Sample &sample, double density)
  {
    out << "LAMMPS data file from peridem-mesh: a sphere for each node, a molecule for each "
           "grain\n\n"
        << sample.node_count() << " atoms\n1 atom types\n\n";
    const Box box = simulation_box(sample);
    for (int d = 0; d < 3; ++d)
      out << exact(box.lo[d]) << ' ' << exact(box.hi[d]) << ' ' << AXES[d] << "lo " << AXES[d]
          << "hi\n";

    out << "\nAtoms # sphere\n\n";
    std::size_t id = 0;
    for (const Grain &grain : sample.grains) {
      const std::string shared =
          " 1 " + exact(sphere_diameter(grain.volumes[0])) + ' ' + exact(density) + ' ';
      for (const Vec3 &node : grain.nodes)
        out << ++id << shared << exact(node[0]) << ' ' << exact(node[1]) << ' ' << exact(node[2])
            << '\n';
    }

    out << "\nMolecules\n\n";
    id = 0;
    for (std::size_t g = 0; g < sample.grains.size(); ++g)
      for (std::size_t n = 0; n < sample.grains[g].nodes.size(); ++n)
        out << ++id << ' ' << g + 1 << '\n';
  }

  // LAMMPS drops other than ASCII from its input, and has no escape for a quote or a line break.
  bool fits_in_script(const std::string &path)
  {
    return std::all_of(path.begin(), path.end(), [](char c) {
      return c >= ' ' && c <= '~' && c != '"';
    });
  }

  // LAMMPS resolves a path against its working folder, not against the script that names it.
  void write_read_command(std::ostream &out, const fs::path &data_path)
  {
    const std::string path = data_path.string(), name = data_path.filename().string();
    if (!fits_in_script(name))
      throw std::runtime_error("-o: LAMMPS needs a file name in ASCII, with no double quote");
    const char *const keywords = " fix grain NULL Molecules";
    // is_file() takes no quotes, so it cannot test a path that holds its own syntax.
    const bool testable = fits_in_script(path) && path.find_first_of("',()$") == std::string::npos;
    if (path != name && testable) {
      out << "variable      peridem_mesh_found equal \"is_file(" << path << ")\"\n"
          << "if \"${peridem_mesh_found}\" then &\n"
          << "  \"read_data '" << path << "'" << keywords << "\" &\n"
          << "else &\n"
          << "  \"read_data '" << name << "'" << keywords << "\"\n"
          << "variable      peridem_mesh_found delete\n";
      return;
    }
    const std::string absolute = fs::absolute(data_path).string();
    const std::string &only = path != name && fits_in_script(absolute) ? absolute : name;
    out << "read_data     \"" << only << '"' << keywords << '\n';
  }

  void write_script(std::ostream &out, const Sample &sample, const fs::path &data_path)
  {
    out << "# From peridem-mesh. Include it after the units and boundary commands.\n"
           "atom_style    sphere\n"
           "atom_modify   map array\n"
           "fix           grain all property/atom mol ghost yes\n";
    write_read_command(out, data_path);
    out << "neighbor      " << exact(SKIN * sample.spacing) << " bin\n"
        << "neigh_modify  delay 0 every 1 check yes\n"
           "comm_modify   vel yes\n\n"
        << "variable      spacing equal " << exact(sample.spacing) << '\n';
    const Box container = sample.container();
    for (int d = 0; d < 3; ++d)
      out << "variable      wall_" << AXES[d] << "lo equal " << exact(container.lo[d]) << '\n'
          << "variable      wall_" << AXES[d] << "hi equal " << exact(container.hi[d]) << '\n';
  }

}    // namespace

fs::path script_path(fs::path data_path)
{
  return data_path.replace_extension(".lmp");
}

void write_lammps_files(const Sample &sample, double density, const fs::path &data_path)
{
  StagedFile data(data_path), script(script_path(data_path));
  write_script(script.stream(), sample, data_path);
  script.close();
  write_data(data.stream(), sample, density);
  data.close();
  data.commit();
  script.commit();
}

}    // namespace peridem::mesh
