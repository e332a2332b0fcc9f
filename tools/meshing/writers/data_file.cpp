// SPDX-License-Identifier: GPL-2.0-only
#include "writers/writers.h"

#include <charconv>
#include <ostream>

namespace peridem::mesh {
namespace {

  Box simulation_box(const Sample &sample)
  {
    const Box container = sample.container();

    // A lone grain is usually crushed between two walls only, and spreads sideways.
    const double share = sample.grains.size() == 1 ? 0.5 : 0.1;
    Box box = container.grown(std::max(2 * sample.gap(), share * container.longest_side()));
    for (int d = 0; d < 3; ++d) {
      if (d < sample.dimension() && !sample.repeats(d)) continue;
      box.lo[d] = container.lo[d];
      box.hi[d] = container.hi[d];
    }
    return box;
  }

  /// A periodic sample's nodes go into the cell, with the image flags that make their grain whole.
  std::string position(const Sample &sample, const Box &box, Vec3 node)
  {
    std::string images;
    if (sample.repeats(0))
      for (int d = 0; d < 3; ++d) {
        const double image = std::floor((node[d] - box.lo[d]) / box.size()[d]);
        node[d] = std::clamp(node[d] - image * box.size()[d], box.lo[d],
                             std::nextafter(box.hi[d], box.lo[d]));
        images += ' ' + std::to_string(int(image));
      }
    return exact(node[0]) + ' ' + exact(node[1]) + ' ' + exact(node[2]) + images;
  }

}    // namespace

std::string exact(double value)
{
  char text[32];
  return {text, std::to_chars(text, text + sizeof text, value).ptr};
}

void write_data(std::ostream &out, const Sample &sample)
{
  int types = 1;
  for (const Grain &grain : sample.grains) types = std::max(types, grain.material.type);
  out << "LAMMPS data file from peridem-mesh: a sphere for each node, a molecule for each grain\n\n"
      << sample.node_count() << " atoms\n"
      << types << " atom types\n\n";
  const Box box = simulation_box(sample);
  for (int d = 0; d < 3; ++d)
    out << exact(box.lo[d]) << ' ' << exact(box.hi[d]) << ' ' << "xyz"[d] << "lo "
        << "xyz"[d] << "hi\n";

  out << "\nAtoms # sphere\n\n";
  std::size_t id = 0;
  for (const Grain &grain : sample.grains) {
    const std::string density = exact(grain.material.density);
    for (std::size_t n = 0; n < grain.nodes.size(); ++n)
      out << ++id << ' ' << grain.material.type << ' ' << exact(sphere_diameter(grain.volumes[n]))
          << ' ' << density << ' ' << position(sample, box, grain.nodes[n]) << '\n';
  }

  out << "\nMolecules\n\n";
  id = 0;
  for (std::size_t g = 0; g < sample.grains.size(); ++g)
    for (std::size_t n = 0; n < sample.grains[g].nodes.size(); ++n)
      out << ++id << ' ' << g + 1 << '\n';
}

std::size_t cut_count(const Sample &sample)
{
  std::size_t count = 0;
  for (const Grain &grain : sample.grains) count += grain.cuts ? grain.cuts->size() : 0;
  return count;
}

void write_cuts(std::ostream &out, const Sample &sample)
{
  out << "# From peridem-mesh: pairs of atom IDs whose bond would leave the solid\n";
  std::size_t first = 1;
  for (const Grain &grain : sample.grains) {
    if (grain.cuts)
      for (const auto &[a, b] : *grain.cuts) out << first + a << ' ' << first + b << '\n';
    first += grain.nodes.size();
  }
}

}    // namespace peridem::mesh
