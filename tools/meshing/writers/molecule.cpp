// SPDX-License-Identifier: GPL-2.0-only
#include "writers/writers.h"

#include <ostream>

namespace peridem::mesh {

void write_molecule(std::ostream &out, const Grain &grain)
{
  const auto section = [&](const char *name, const auto &words) {
    out << '\n' << name << "\n\n";
    for (std::size_t n = 0; n < grain.nodes.size(); ++n) out << n + 1 << ' ' << words(n) << '\n';
  };
  out << "# From peridem-mesh: one grain, with a sphere for each node\n\n"
      << grain.nodes.size() << " atoms\n";
  section("Coords", [&grain](std::size_t n) {
    return exact(grain.nodes[n][0]) + ' ' + exact(grain.nodes[n][1]) + ' ' +
        exact(grain.nodes[n][2]);
  });
  section("Types", [&grain](std::size_t) {
    return grain.material.type;
  });
  section("Diameters", [&grain](std::size_t n) {
    return exact(sphere_diameter(grain.volumes[n]));
  });
  section("Masses", [&grain](std::size_t n) {
    return exact(grain.material.density * grain.volumes[n]);
  });
}

}    // namespace peridem::mesh
