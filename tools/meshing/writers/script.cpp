// SPDX-License-Identifier: GPL-2.0-only
#include "writers/writers.h"

#include <ostream>

namespace peridem::mesh {
namespace {

  namespace fs = std::filesystem;

  constexpr double SKIN = 0.4;    // in spacings

  /// Within quotes, LAMMPS takes $ and # as they are.
  std::string in_quotes(const std::string &path, const char *quote)
  {
    if (path.find_first_of("\"'") != std::string::npos) quote = R"(""")";
    return quote + path + quote;
  }

  std::vector<std::string> read_commands(fs::path path, bool cuts, const char *quote)
  {
    std::vector<std::string> commands{"read_data     " + in_quotes(path, quote) +
                                      " fix grain NULL Molecules"};
    if (cuts)
      commands.push_back("peridem/cut file " + in_quotes(path.replace_extension(".cuts"), quote));
    return commands;
  }

  // LAMMPS resolves a path against its working folder, not against the script that names it.
  void write_read_commands(std::ostream &out, const fs::path &path, bool cuts)
  {
    const fs::path name = path.filename();

    // is_file() takes no quotes, so it cannot test a path that holds its own syntax.
    const bool testable =
        fits_in_script(path) && path.string().find_first_of("\"',()$") == std::string::npos;
    if (path != name && testable) {
      out << "variable      peridem_mesh_found equal \"is_file(" << path.string() << ")\"\n"
          << "if \"${peridem_mesh_found}\" then";
      for (const std::string &command : read_commands(path, cuts, "'"))
        out << " &\n  \"" << command << '"';
      out << " &\nelse";
      for (const std::string &command : read_commands(name, cuts, "'"))
        out << " &\n  \"" << command << '"';
      out << "\nvariable      peridem_mesh_found delete\n";
      return;
    }
    const fs::path absolute = fs::absolute(path);
    for (const std::string &command :
         read_commands(path != name && fits_in_script(absolute) ? absolute : name, cuts, "\""))
      out << command << '\n';
  }

  void define(std::ostream &out, const std::string &variable, double value)
  {
    out << "variable      " << variable << " equal " << exact(value) << '\n';
  }

}    // namespace

// LAMMPS drops other than ASCII from its input, and has no escape for its strongest quotes.
bool fits_in_script(const std::string &path)
{
  const auto printable = [](char c) {
    return c >= ' ' && c <= '~';
  };
  return std::all_of(path.begin(), path.end(), printable) &&
      path.find(R"("")") == std::string::npos;
}

void write_script(std::ostream &out, const Sample &sample, const fs::path &data_path)
{
  out << "# From peridem-mesh. Include it after the units and boundary commands.\n";
  if (sample.shape == ContainerShape::PERIODIC)
    out << "# The sample is periodic: it needs boundary p p p.\n";
  if (sample.shape == ContainerShape::SLAB)
    out << "# The sample is periodic across: it needs boundary "
        << (sample.dimension() == 2 ? "p f p" : "p p f") << ".\n";
  if (sample.shape != ContainerShape::PERIODIC && sample.walls == Walls::SOLID)
    out << "# The walls stand at the solid: fix wall/peridem needs law mirror.\n";
  if (sample.dimension() == 2) out << "dimension     2    # LAMMPS wants the z boundary to be p\n";
  const char *const molecules = "fix           grain all property/atom mol ghost yes";
  out << "\n# With lmp -var continue_from FILE, a restart file takes the place of the data.\n"
         "if \"$(is_defined(variable,continue_from))\" then \"read_restart ${continue_from}\" &\n"
      << "  \"" << molecules << "\" \"jump SELF peridem_mesh_read\"\n"
      << "atom_style    sphere\n"
         "atom_modify   map yes\n"
      << molecules << '\n';
  write_read_commands(out, data_path, cut_count(sample) > 0);
  out << "label         peridem_mesh_read\n\n"
      << "neighbor      " << exact(SKIN * sample.spacing) << " bin\n"
      << "neigh_modify  delay 0 every 1 check yes\n"
         "comm_modify   vel yes\n\n";

  define(out, "spacing", sample.spacing);
  if (sample.contact_radius > 0)
    define(out, "contact_radius", sample.contact_radius * sample.spacing);
  if (sample.dimension() == 2) define(out, "thickness", sample.thickness);
  const Box container = sample.container();
  for (int d = 0; d < 3; ++d) {
    define(out, std::string("wall_") + "xyz"[d] + "lo", container.lo[d]);
    define(out, std::string("wall_") + "xyz"[d] + "hi", container.hi[d]);
  }
  if (sample.shape != ContainerShape::CYLINDER) return;
  define(out, "wall_x", container.centre()[0]);
  define(out, "wall_y", container.centre()[1]);
  define(out, "wall_radius", container.size()[0] / 2);
}

}    // namespace peridem::mesh
