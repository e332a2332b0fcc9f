// SPDX-License-Identifier: GPL-2.0-only
#include "assembly/assembly.h"

#include "assembly/common_lattice.h"
#include "assembly/shrinking.h"
#include "packing/sample.h"
#include "parallel.h"

#include <ostream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  // Parting grains that merely touch takes less, unless they are only a few nodes across.
  constexpr double NOTABLE_SHRINK = 0.8;

  bool share_a_grid(const std::vector<Source> &sources)
  {
    const Source &first = sources.front();
    return sources.size() > 1 && std::all_of(sources.begin(), sources.end(), [&](const Source &s) {
             return s.on_common_grid && s.shift == first.shift && s.rotation.v == first.rotation.v;
           });
  }

  Assembly on_one_lattice(const Solids &solids, MeshSettings settings)
  {
    CommonLattice lattice = common_lattice(solids, settings.spacing);
    // The horizon may be given either as a length or in spacings.
    settings.horizon *= std::max(1.0, lattice.spacing / settings.spacing);
    settings.spacing = lattice.spacing;
    Assembly assembly{std::vector<Grain>(solids.size()), 1, lattice.spacing};
    parallel_for(solids.size(), [&](std::size_t n) {
      Grain &grain = assembly.grains[n];
      grain.nodes = std::move(lattice.nodes[n]);
      grain.source_volume = solids[n]->volume();
      if (grain.nodes.empty()) return;
      grain.volumes.assign(grain.nodes.size(), grain.source_volume / grain.nodes.size());
      grain.cuts = find_cuts(*solids[n], grain.nodes, settings.cut_range());
    });
    return assembly;
  }

  Assembly one_by_one(const std::vector<Source> &sources, const Solids &solids,
                      const MeshSettings &settings, bool own_nodes)
  {
    Assembly assembly{std::vector<Grain>(solids.size()), 1, settings.spacing};
    parallel_for(solids.size(), [&](std::size_t n) {
      try {
        assembly.grains[n] = own_nodes || sources[n].only_own_nodes
            ? with_own_nodes(sources[n], *solids[n], settings)
            : mesh_solid(*solids[n], settings);
      } catch (const std::runtime_error &error) {
        throw std::runtime_error(sources[n].name + ": " + error.what());
      }
    });
    return assembly;
  }

  /// Returns the names of the grains that stay.
  std::vector<std::string> drop_empty(std::vector<Grain> &grains,
                                      const std::vector<Source> &sources, std::ostream &notes)
  {
    std::vector<Grain> kept;
    std::vector<std::string> names, dropped;
    double total = 0, lost = 0;
    for (std::size_t n = 0; n < grains.size(); ++n) {
      total += sources[n].volume;
      if (grains[n].nodes.empty()) {
        lost += sources[n].volume;
        dropped.push_back(sources[n].name);
      } else {
        names.push_back(sources[n].name);
        kept.push_back(std::move(grains[n]));
      }
    }
    if (kept.empty())
      throw std::runtime_error("no grain is large enough for a node; check --spacing and --scale");
    if (!dropped.empty())
      notes << "note: dropped " << dropped.size() << " of " << grains.size()
            << " grains, too small for a node, with " << 100 * lost / total
            << " % of the volume; the first is " << dropped[0] << '\n';
    grains = std::move(kept);
    return names;
  }

  void shrink(Assembly &assembly, double factor, int dimension)
  {
    assembly.shrink = factor;
    assembly.spacing *= factor;
    const double of_volume = std::pow(factor, dimension);
    for (Grain &grain : assembly.grains) {
      const Vec3 centroid = grain.centroid();
      for (Vec3 &node : grain.nodes) node = centroid + factor * (node - centroid);
      for (double &volume : grain.volumes) volume *= of_volume;
    }
  }

}    // namespace

Grain with_own_nodes(const Source &source, const Solid &solid, const MeshSettings &settings)
{
  if (!source.own_nodes) throw std::runtime_error("it has no nodes of its own");
  Grain grain = *source.own_nodes;
  const double depth = source.dimension == 2 ? settings.thickness : 1;
  for (double &volume : grain.volumes) volume *= depth;
  grain.source_volume = depth * source.volume;
  grain.cuts = find_cuts(solid, grain.nodes, settings.cut_range());
  return grain;
}

Assembly mesh_assembly(const std::vector<Source> &sources, const MeshSettings &settings,
                       bool own_nodes, std::ostream &notes, std::uint32_t seed)
{
  Solids solids(sources.size());
  parallel_for(sources.size(), [&](std::size_t n) {
    Random random(seed, Random::SHAPE, n);
    solids[n] = sources[n].draw(random);
  });
  Assembly assembly = !own_nodes && settings.method == Method::LATTICE && share_a_grid(sources)
      ? on_one_lattice(solids, settings)
      : one_by_one(sources, solids, settings, own_nodes);
  for (std::size_t n = 0; n < sources.size(); ++n)
    assembly.grains[n].move(sources[n].rotation, sources[n].shift);
  const std::vector<std::string> names = drop_empty(assembly.grains, sources, notes);

  const int dimension = sources[0].dimension;
  const double thickness = dimension == 2 ? settings.thickness : 0;
  const auto [factor, pair] =
      least_shrinking(assembly.grains, contact_gap(assembly.grains, assembly.spacing, thickness));
  const std::string both = names[pair[0]] + " and " + names[pair[1]];
  if (factor < LEAST_SHRINK)
    throw std::runtime_error(both +
                             " would touch even at half their size; check where they stand, or "
                             "use a finer spacing, or use pack");
  if (factor < NOTABLE_SHRINK)
    notes << "note: " << both << " overlap, or have few nodes: to part them, all grains shrink to "
          << factor << " of their length\n";
  if (factor < 1) shrink(assembly, factor, dimension);
  return assembly;
}

}    // namespace peridem::mesh
