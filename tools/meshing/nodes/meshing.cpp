// SPDX-License-Identifier: GPL-2.0-only
#include "nodes/meshing.h"

#include "nodes/lattice.h"
#include "nodes/tetrahedra.h"
#include "search/neighbour_search.h"

namespace peridem::mesh {

namespace {

  /// A node in a spike thinner than the spacing may have all its bonds cut, and would fall off.
  std::vector<bool> cut_loose(const Grain &grain, double horizon)
  {
    std::vector<int> lost(grain.nodes.size());
    for (const auto &[a, b] : *grain.cuts)
      if (norm(grain.nodes[a] - grain.nodes[b]) <= horizon) {
        ++lost[a];
        ++lost[b];
      }
    const NeighbourSearch neighbours(grain.nodes);
    std::vector<bool> loose(lost.size());
    for (std::size_t n = 0; n < lost.size(); ++n) {
      if (lost[n] == 0) continue;
      int partners = -1;
      neighbours.for_each_within(grain.nodes[n], horizon, [&partners](std::uint32_t, double) {
        ++partners;
      });
      loose[n] = partners <= lost[n];
    }
    return loose;
  }

  /// The other nodes take over their volume.
  void drop_nodes(Grain &grain, const std::vector<bool> &dropped)
  {
    const std::size_t count = std::count(dropped.begin(), dropped.end(), true);
    if (count == 0 || count == dropped.size()) return;
    Grain rest;
    std::vector<std::uint32_t> place(dropped.size());
    for (std::size_t n = 0; n < dropped.size(); ++n) {
      if (dropped[n]) continue;
      place[n] = rest.nodes.size();
      rest.nodes.push_back(grain.nodes[n]);
      rest.volumes.push_back(grain.volumes[n]);
    }
    const double share = grain.volume() / rest.volume();
    for (double &volume : rest.volumes) volume *= share;
    Cuts cuts;
    for (const auto &[a, b] : *grain.cuts)
      if (!dropped[a] && !dropped[b]) cuts.push_back({place[a], place[b]});
    if (!cuts.empty()) rest.cuts = std::make_shared<const Cuts>(std::move(cuts));
    grain = std::move(rest);
  }

}    // namespace

Grain mesh_solid(const Solid &solid, const MeshSettings &settings, double magnification)
{
  Grain grain = (settings.method == Method::LATTICE ? lattice_grain : tetrahedral_grain)(
      solid, settings.spacing / magnification);
  grain.cuts = find_cuts(solid, grain.nodes, settings.cut_range() / magnification);
  if (grain.cuts) drop_nodes(grain, cut_loose(grain, settings.horizon / magnification));

  const double to_volume = solid.dimension() == 2
      ? magnification * magnification * settings.thickness
      : std::pow(magnification, 3);
  magnify(grain.nodes, magnification);
  for (double &volume : grain.volumes) volume *= to_volume;
  grain.source_volume = to_volume * solid.volume();
  return grain;
}

double equal_diameter(const Grain &grain, double thickness)
{
  return thickness > 0 ? 2 * std::sqrt(grain.volume() / thickness / PI)
                       : sphere_diameter(grain.volume());
}

void draw_in(Grain &grain, const MeshSettings &settings)
{
  if (settings.inset == 0) return;
  const double radius = equal_diameter(grain, settings.thickness) / 2;
  const double factor =
      std::max(1 - settings.inset * settings.spacing / radius, LEAST_INSET_FACTOR);
  const Vec3 centroid = grain.centroid();
  for (Vec3 &node : grain.nodes) node = centroid + factor * (node - centroid);
}

}    // namespace peridem::mesh
